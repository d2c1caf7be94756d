from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auctions", "0002_procedure"),
    ]

    operations = [
        migrations.AddField(
            model_name="message",
            name="dealt_with",
            field=models.BooleanField(default=False),
        ),
    ]
