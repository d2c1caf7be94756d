from django.db import models

from ..auctions.models import Auction
from ..market.models import Member, User


class Practice(models.Model):
    """A practice auction against robots that a trader has set up."""

    auction = models.OneToOneField(Auction, models.CASCADE, primary_key=True, related_name="+")
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.auction)


class Robot(models.Model):
    """A robot's seat in one lot. It acts nowhere else."""

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="+")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    contract = models.CharField(max_length=20)
    costs = models.JSONField()  # [price, quantity]: the least at which it sells each block
    patience = models.PositiveSmallIntegerField()  # the percent of a submission phase that it lets pass
    last_round = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.member.code} {self.contract}"


class RobotOrder(models.Model):
    """An order that a robot has yet to send in a call auction."""

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="+")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    side = models.CharField(max_length=4)
    price = models.DecimalField(max_digits=7, decimal_places=2)
    quantity = models.PositiveIntegerField()
    wait = models.DurationField()  # from the opening of the call

    def __str__(self) -> str:
        return f"{self.member.code} {self.side} {self.quantity}"
