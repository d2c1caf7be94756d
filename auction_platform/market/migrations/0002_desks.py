import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="member",
            name="telephone",
            field=models.CharField(
                blank=True,
                help_text="Where the desk reaches the member's traders during an auction.",
                max_length=30,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A\\+?[0-9][0-9 ().-]{4,}\\Z", "Use digits and spaces, with + before a country code."
                    )
                ],
                verbose_name="telephone",
            ),
        ),
    ]
