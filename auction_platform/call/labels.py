"""The rules' choices in words."""

from django.utils.translation import gettext_lazy as _

from ..rules.call.clearing import Method, Step
from ..rules.call.timing import Occasion

OCCASIONS = {
    Occasion.OPENING.value: _("Call auction before continuous trading"),
    Occasion.CLOSING.value: _("Call auction after continuous trading"),
    Occasion.VOLATILITY.value: _("Volatility auction"),
    Occasion.BLOCK.value: _("Block auction"),
    Occasion.VOLUME.value: _("Volume auction"),
}
SCHEDULED = (Occasion.OPENING.value, Occasion.CLOSING.value, Occasion.VOLATILITY.value)
METHODS = {
    Method.SYMMETRIC.value: _("Symmetric"),
    Method.LOWEST.value: _("Lowest price"),
    Method.HIGHEST.value: _("Highest price"),
}
STEPS = {
    Step.MOST_VOLUME.value: _("No other price executes as much."),
    Step.LOWEST_PRICE.value: _("It is the lowest of the prices that execute most."),
    Step.HIGHEST_PRICE.value: _("It is the highest of the prices that execute most."),
    Step.LEAST_IMBALANCE.value: _("Of the prices that execute most, it leaves the least imbalance."),
    Step.BUYING_SURPLUS.value: _("Buying exceeds selling at each of the tied prices, so it is the highest."),
    Step.SELLING_SURPLUS.value: _("Selling exceeds buying at each of the tied prices, so it is the lowest."),
    Step.LAST_TRADE.value: _("It is the last trade's price, which lies between the tied prices."),
    Step.REFERENCE_PRICE.value: _("It is the reference price, which lies between the tied prices."),
    Step.NEAREST_TO_LAST_TRADE.value: _("Of the tied prices, it is the nearest to the last trade."),
    Step.NEAREST_TO_REFERENCE_PRICE.value: _("Of the tied prices, it is the nearest to the reference price."),
}
