from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cur", "0005_desks"),
    ]

    operations = [
        migrations.AddField(
            model_name="curauction",
            name="later_notices",
            field=models.JSONField(default=list),
        ),
    ]
