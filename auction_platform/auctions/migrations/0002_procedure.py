from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auctions", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="auction",
            name="edition",
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="auction",
            name="postponed_to",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="auction",
            name="resumes_at",
            field=models.DateTimeField(null=True),
        ),
    ]
