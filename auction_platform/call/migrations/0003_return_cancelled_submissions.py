"""A request or a deal whose auction was cancelled waits for the operator again."""

from typing import Any

from django.db import migrations
from django.db.models import F


def return_submissions(apps: Any, schema_editor: Any) -> None:
    undecided = {"state": "pending", "decided_at": None, "decided_by": "", "reason": ""}
    moved = {"cancelled_auction": F("auction"), "auction": None}
    requests = apps.get_model("call", "BlockRequest").objects
    requests.filter(auction__status="cancelled").update(**undecided, **moved, checks=None)
    deals = apps.get_model("call", "BilateralDeal").objects
    deals.filter(auction__status="cancelled").update(**undecided, **moved)


class Migration(migrations.Migration):
    dependencies = [("call", "0002_own_reference_price_and_cancelled_auction")]
    operations = [migrations.RunPython(return_submissions, migrations.RunPython.noop)]
