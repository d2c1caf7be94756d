from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cur", "0003_second_operator"),
    ]

    operations = [
        migrations.AddField(
            model_name="bid",
            name="decided_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="bid",
            name="superseded",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
