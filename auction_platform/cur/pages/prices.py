"""Closing prices: the regulator sends its word, and the operator enters them with a proposal at hand (§34b)."""

from abc import ABC
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...auctions.forms import ActionForm, PriceField, price_to_type, reason_field
from ...auctions.refusals import Invalid, Refused
from ...market.models import Role
from ...market.wording import number
from ...rules.cur.next_price import StepRule
from ...rules.cur.terms import Model
from ..actions import prices
from ..models import Lot, LotStatus, PriceProposal
from .base import CurActionPage
from .grid import excess_percent

ROUNDS_SHOWN = 4


def step_rule(page: CurActionPage) -> StepRule:
    stored = PriceProposal.objects.filter(auction=page.auction).first()
    return StepRule(stored.least_percent, stored.most_percent) if stored else StepRule()


def rule_in_words(rule: StepRule) -> str:
    text = gettext(
        "A proposal lowers the last closing price by %(least)s %% with next to no excess, rising in a straight line to "
        "%(most)s %% with an excess as large as the demand."
    )
    return text % {"least": number(rule.least), "most": number(rule.most)}


class PricePage(CurActionPage, ABC):
    """A price for each open lot. One that is far from the earlier steps is queried once."""

    def add_prices(self, form: forms.Form, round_number: int) -> None:
        self.lots = {index: lot for index, lot in enumerate(self.auction.lots.all()) if lot.status == LotStatus.OPEN}
        rule = step_rule(self)
        for index, lot in self.lots.items():
            planned, advised = lot.planned_closing_price(Model.CLOCK, round_number), lot.advised_price(round_number)
            # Only processed rounds, so nothing here rests on a sealed bid.
            earlier = lot.rounds.filter(number__lt=round_number, demand__isnull=False).defer("levels")
            excesses = [((past.closing_quantity or 0) - (past.demand or 0), past.demand or 0) for past in earlier]
            path = lot.prices_before(round_number)
            hints = [gettext("Earlier prices: %(prices)s €/MWh") % {"prices": _arrows(map(number, path))}]
            proposed = None
            if excesses:
                percents = (f"{excess_percent(*excess)} %" for excess in excesses)
                hints.append(gettext("Excess: %(percents)s") % {"percents": _arrows(percents)})
            if excesses and len(excesses) == round_number - 1:
                proposed = rule.proposal(path[-1], *excesses[-1])
                hints.append(gettext("Proposed: %(price)s") % {"price": number(proposed)})
            if advised is not None:
                hints.append(gettext("The regulator's word: %(price)s") % {"price": number(advised)})
            known = [price for price in self.preferred(planned, advised, proposed) if price is not None]
            form.fields[f"price_{index}"] = PriceField(
                label=lot.contract,
                required=False,
                initial=price_to_type(known[0]) if known else "",
                help_text=" · ".join(hints),
            )
            form.fields[f"seen_{index}"] = PriceField(widget=forms.HiddenInput, required=False, initial=planned)
        shown = forms.CheckboxInput if form.data.get("meant") else forms.HiddenInput
        form.fields["meant"] = forms.BooleanField(
            label=_("I have checked the prices, and mean them"), required=False, widget=shown
        )

    def preferred(
        self, planned: Decimal | None, advised: Decimal | None, proposed: Decimal | None
    ) -> list[Decimal | None]:
        """What a field starts with: the first of these that there is."""
        return [advised, planned, proposed]

    def changed_prices(self, data: dict[str, Any]) -> list[tuple[Lot, Decimal, Decimal | None]]:
        entered = ((lot, data[f"price_{index}"], data[f"seen_{index}"]) for index, lot in self.lots.items())
        if changed := [(lot, price, seen) for lot, price, seen in entered if price not in (None, seen)]:
            return changed
        raise Invalid([("", gettext("No price was entered or changed."))])

    def explain(self, form: forms.Form, refusal: Refused) -> None:
        super().explain(form, refusal)
        if isinstance(refusal, prices.UnusualPrice):
            form.fields["meant"].widget = forms.CheckboxInput()


def _arrows(figures: Iterable[str]) -> str:
    return " → ".join(list(figures)[-ROUNDS_SHOWN:])


class EnterClosingPrices(PricePage):
    button = _("Enter")

    def prepare(self, form: forms.Form) -> None:
        round_number = prices.round_to_price(self.auction)
        self.title = gettext("Closing prices for round %(round)s") % {"round": round_number}
        self.consequence = f"{self.purpose()} {rule_in_words(step_rule(self))}"
        form.fields["round"] = forms.IntegerField(widget=forms.HiddenInput, initial=round_number)
        self.add_prices(form, round_number)

    def purpose(self) -> str:
        return gettext("Enter them on the regulator's word (§34b). Members see them when the round opens.")

    def act(self, data: dict[str, Any]) -> None:
        for lot, price, seen in self.changed_prices(data):
            prices.enter_closing_price(self.auction, self.user, lot, data["round"], price, seen, data["meant"])


class AdviseClosingPrices(EnterClosingPrices):
    button = _("Send to the operator")
    roles = (Role.REGULATOR,)

    def purpose(self) -> str:
        return gettext("The operator enters them (§34b). If a round opens with another price, the report says so.")

    def act(self, data: dict[str, Any]) -> None:
        given = {lot: data[f"price_{index}"] for index, lot in self.lots.items() if data[f"price_{index}"] is not None}
        if not given:
            raise Invalid([("", gettext("No price was entered or changed."))])
        for lot, price in given.items():
            prices.advise_closing_price(self.auction, self.user, lot, data["round"], price, data["meant"])


class AdvisedPricesForm(ActionForm):
    round = forms.IntegerField(widget=forms.HiddenInput)
    seen = forms.CharField(widget=forms.HiddenInput)


class EnterAdvisedPrices(CurActionPage):
    """The control room shows these prices and sends this form itself, so that it takes one click."""

    title = button = _("Enter the regulator's prices")
    form_class = AdvisedPricesForm

    def prepare(self, form: forms.Form) -> None:
        round_number = prices.round_to_price(self.auction)
        advised = prices.advised_prices(self.auction, round_number)
        self.consequence = " · ".join(f"{lot.contract}: {number(price)}" for lot, price in advised.items())
        form.initial.update(round=round_number, seen=" ".join(map(str, advised.values())))

    def act(self, data: dict[str, Any]) -> None:
        prices.enter_advised_prices(self.auction, self.user, data["round"], data["seen"].split())


class CorrectClosingPrices(PricePage):
    title, button = _("Correct a closing price"), _("Correct")
    consequence = _("The round's initial information starts again. Members see the new price and your reason at once.")

    def prepare(self, form: forms.Form) -> None:
        self.add_prices(form, max(self.auction.round_number, 1))
        form.fields["reason"] = reason_field()

    def preferred(
        self, planned: Decimal | None, advised: Decimal | None, proposed: Decimal | None
    ) -> list[Decimal | None]:
        return [planned]

    def act(self, data: dict[str, Any]) -> None:
        for lot, price, seen in self.changed_prices(data):
            prices.correct_closing_price(self.auction, self.user, lot, price, seen, data["meant"], data["reason"])


class StepRuleForm(ActionForm):
    least_percent = PriceField(label=_("Step with next to no excess, %"))
    most_percent = PriceField(label=_("Step with an excess as large as the demand, %"))

    def clean(self) -> None:
        if not self.errors and not 0 < self.cleaned_data["least_percent"] <= self.cleaned_data["most_percent"] < 100:
            self.add_error("most_percent", _("Both steps lie between 0 and 100, and this one is not the smaller."))


class ChangeStepRule(CurActionPage):
    title, button = _("Change the rule for proposed prices"), _("Save")
    form_class = StepRuleForm

    def prepare(self, form: forms.Form) -> None:
        rule = step_rule(self)
        self.consequence = rule_in_words(rule)
        form.initial.update(least_percent=price_to_type(rule.least), most_percent=price_to_type(rule.most))

    def act(self, data: dict[str, Any]) -> None:
        percents = {name: data[name] for name in ("least_percent", "most_percent")}
        PriceProposal.objects.update_or_create(auction=self.auction, defaults=percents)
