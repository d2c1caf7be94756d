from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cur", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="complaint",
            name="channel",
            field=models.CharField(
                blank=True, choices=[("email", "By e-mail"), ("telephone", "By recorded telephone")], max_length=10
            ),
        ),
        migrations.AddField(
            model_name="complaint",
            name="received_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="curauction",
            name="blind_validation",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="declaration",
            name="ranks_from",
            field=models.DateTimeField(null=True),
        ),
    ]
