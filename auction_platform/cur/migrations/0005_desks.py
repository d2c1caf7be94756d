import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cur", "0004_superseded"),
        ("market", "0002_desks"),
    ]

    operations = [
        migrations.AddField(
            model_name="bid",
            name="is_backup",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="curauction",
            name="backup_bids",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="curauction",
            name="group_limits",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="curauction",
            name="publish_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="curauction",
            name="regulator_validates",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="lot",
            name="advised_prices",
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name="BackupCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="cur.curauction"
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="market.member"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PriceProposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("least_percent", models.DecimalField(decimal_places=2, max_digits=4)),
                ("most_percent", models.DecimalField(decimal_places=2, max_digits=4)),
                (
                    "auction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="cur.curauction"
                    ),
                ),
            ],
        ),
    ]
