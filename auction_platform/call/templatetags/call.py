from django import template

from ..models import BilateralDeal, BlockRequest, Submission

register = template.Library()


@register.simple_tag
def awaiting_decision() -> int:
    return sum(table.objects.filter(state=Submission.State.PENDING).count() for table in (BlockRequest, BilateralDeal))
