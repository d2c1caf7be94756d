"""The console's form for a draft. It only turns typing into the API's shape: the same action checks both."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from rest_framework.exceptions import ValidationError

from ...access.approvals import has_two_operators
from ...auctions.api_input import read
from ...auctions.errors import field_errors
from ...auctions.forms import ActionForm, MomentField, PriceField, WholeField, price_to_type, typed_price
from ...auctions.refusals import Invalid
from ...journal.encoding import optional_time_text
from ...rules.cur.bands import DEFAULT_BOUNDS
from ...rules.cur.phases import DEFAULT_SECONDS
from ...rules.limits import MAX_LOTS, MAX_MEMBERS
from ...rules.prices import price_text
from ..models import MODEL_LABELS, PHASE_LABELS
from ..serializers import CurDraftSerializer

Terms = dict[str, Any]


def _items(text: str) -> list[str]:
    """A comma with a space after it parts two items; one without is a decimal mark."""
    return [item for item in re.split(r",\s+|[;\s]+", text.strip()) if item]


class TermsForm(ActionForm):
    name = forms.CharField(label=_("Name"))
    model = forms.ChoiceField(label=_("Model"), choices=MODEL_LABELS)
    starts_at = MomentField(label=_("Starts at"))
    practice = forms.BooleanField(
        label=_("Practice auction"),
        required=False,
        help_text=_("A rehearsal: no notice, deadlines or trades. It cannot become a real auction."),
    )
    supervised = forms.BooleanField(
        label=_("Supervised"),
        required=False,
        initial=True,
        help_text=_("Phases wait for your confirmation. Only a practice auction can do without."),
    )
    admits_suppliers = forms.BooleanField(label=_("Market suppliers may buy too (§12)"), required=False)
    allows_plans = forms.BooleanField(
        label=_("Sellers' plans may bid for them"),
        required=False,
        help_text=_("A seller's saved plan is submitted when each round opens. The circular has no such thing."),
    )
    blind_validation = forms.BooleanField(
        label=_("Blind validation"),
        required=False,
        initial=True,
        help_text=_("Bids stay sealed from you and the regulator until processing, and you can reopen submission."),
    )
    second_operator = forms.BooleanField(
        label=_("Second operator"),
        required=False,
        initial=has_two_operators,
        help_text=_(
            "A correction, upholding a complaint, reopening, cancelling, a waiver, an amendment, a backup bid "
            "and a change of standing each need a second person's approval."
        ),
    )
    backup_bids = forms.BooleanField(
        label=_("Backup bids"),
        required=False,
        help_text=_("A seller that has lost its connection may telephone its bid, with a one-time code."),
    )
    regulator_validates = forms.BooleanField(
        label=_("The regulator validates"),
        required=False,
        help_text=_("A clock auction's result waits for the regulator, as a single round's always does."),
    )
    publish_at = MomentField(label=_("Results are public from"), required=False)
    group_limits = forms.CharField(
        label=_("Group limits"),
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_(
            "A line for each group of related sellers: its name; its members' codes; the most MWh over all lots."
        ),
    )
    conditions = forms.CharField(
        label=_("The regulator's further conditions (§8f)"), required=False, widget=forms.Textarea({"rows": 2})
    )
    band_bounds = forms.CharField(
        label=_("Upper bounds of the excess bands, in % of demand (§81c)"), initial=" ".join(map(str, DEFAULT_BOUNDS))
    )
    revision = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for phase, label in PHASE_LABELS.items():
            self.fields[phase] = WholeField(label=label, initial=DEFAULT_SECONDS[phase])

    def phase_fields(self) -> list[forms.BoundField]:
        return [self[phase] for phase in PHASE_LABELS]

    def clean_group_limits(self) -> list[Terms]:
        groups = []
        for number, line in enumerate(self.cleaned_data["group_limits"].splitlines(), start=1):
            if not line.strip():
                continue
            parts = [part.strip() for part in line.rsplit(";", 2)]
            if len(parts) < 3 or not all(parts) or not re.fullmatch("[0-9]{1,12}", parts[2]):
                text = _("Line %(line)s needs a name, members and MWh in digits alone, with semicolons between.")
                raise forms.ValidationError(text % {"line": number})
            groups.append({"name": parts[0], "members": parts[1].replace(",", " ").split(), "mwh": int(parts[2])})
        return groups

    def clean_band_bounds(self) -> list[int | None]:
        return [WholeField().clean(item) for item in _items(self.cleaned_data["band_bounds"])]


class LineForm(forms.Form):
    side = forms.ChoiceField(
        label=_("Side"), choices=[("sellers", _("Sells")), ("demand", _("Buys"))], initial="sellers"
    )
    member = forms.CharField(label=_("Member"), widget=forms.TextInput({"list": "member-codes", "autocomplete": "off"}))
    quantity = WholeField(label=_("Contracts"), required=False)
    price = PriceField(label=_("Step price"), required=False)
    limit = WholeField(label=_("Regulator's limit"), required=False)

    def has_changed(self) -> bool:
        """A line with nothing typed in it is left out, whatever it held before."""
        return any((self[name].data or "").strip() for name in self.fields if name != "side")

    def clean(self) -> None:
        data = self.cleaned_data
        if not self.errors and data["quantity"] is None and data["limit"] is None:
            self.add_error("quantity", _("Enter a quantity, a limit or both."))
        if data.get("price") is not None and data.get("side") == "sellers":
            self.add_error("price", _("Only the CUR's demand has steps."))


class OptionalRows(forms.BaseFormSet):
    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return {"label_suffix": ""} if index is None else {"label_suffix": "", "empty_permitted": True}


Lines = forms.formset_factory(LineForm, OptionalRows, extra=2, max_num=MAX_MEMBERS, absolute_max=MAX_MEMBERS)


class LotForm(forms.Form):
    contract = forms.CharField(label=_("Contract"), widget=forms.TextInput({"placeholder": "FPB Q1-28"}))
    reserve_price = PriceField(label=_("Reserve price, €/MWh"))
    closing_prices = forms.CharField(
        label=_("Planned closing prices"),
        required=False,
        help_text=_("For a clock auction, with spaces between. You can also enter them round by round."),
    )
    seller_limit = WholeField(label=_("Limit for each seller"), required=False)
    buyer_limit = WholeField(label=_("Limit for each other buyer"), required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        initial = self.initial.get("lines") or [{"side": "demand"}]
        self.lines = Lines(self.data if self.is_bound else None, prefix=f"{self.prefix}-lines", initial=initial)

    def has_changed(self) -> bool:
        return any((self[name].data or "").strip() for name in self.fields) or any(
            line.has_changed() for line in self.lines
        )

    def clean_closing_prices(self) -> list[str]:
        return [price_text(typed_price(item)) for item in _items(self.cleaned_data["closing_prices"])]


Lots = forms.formset_factory(LotForm, OptionalRows, extra=0, max_num=MAX_LOTS, absolute_max=MAX_LOTS)


class SetUp:
    def __init__(self, data: QueryDict | None, terms: Terms) -> None:
        initial = {**terms, **terms.get("phase_seconds", {})}
        if "band_bounds" in terms:
            initial["band_bounds"] = " ".join(map(str, terms["band_bounds"]))
        groups = terms.get("group_limits", ())
        initial["group_limits"] = "\n".join(
            f"{group['name']}; {' '.join(group['members'])}; {group['mwh']}" for group in groups
        )
        self.form = TermsForm(data, initial=initial)
        self.lots = Lots(data, prefix="lots", initial=[_typed_lot(lot) for lot in terms.get("lots", [])] or [{}])
        self._places: dict[str, forms.Form] = {}

    def read(self) -> Terms | None:
        """The terms as the action takes them, or None once every error is beside its field."""
        if not all([self.form.is_valid(), self.lots.is_valid(), *(lot.lines.is_valid() for lot in self.lots)]):
            return None
        data = self.form.cleaned_data
        terms = {name: data[name] for name in TermsForm.base_fields if name not in ("revision", "token")}
        terms.update(
            starts_at=data["starts_at"].isoformat(), phase_seconds={phase: data[phase] for phase in PHASE_LABELS}
        )
        terms["publish_at"] = optional_time_text(data["publish_at"])
        filled = [lot for lot in self.lots if lot.has_changed()]
        try:
            return read(
                CurDraftSerializer, {**terms, "lots": [self._lot(lot, f"lots[{n}]") for n, lot in enumerate(filled)]}
            )
        except ValidationError as error:
            self.show(Invalid(field_errors(error.detail)))
        return None

    def _lot(self, form: LotForm, path: str) -> Terms:
        self._places[path] = form
        lot = {**form.cleaned_data, "demand": [], "sellers": [], "limits": []}
        lot["reserve_price"] = price_text(lot["reserve_price"])
        for line in (line for line in form.lines if line.has_changed()):
            for part, entry in _entries(line.cleaned_data):
                self._places[f"{path}.{part}[{len(lot[part])}]"] = line
                lot[part].append(entry)
        return lot

    def show(self, invalid: Invalid) -> None:
        for path, cause in invalid.errors:
            place = max((place for place in self._places if path.startswith(place)), key=len, default="")
            form = self._places.get(place, self.form)
            field = path.removeprefix(place).removeprefix(".").removeprefix("phase_seconds.").partition("[")[0]
            form.add_error(field if field in form.fields else None, cause)


def _entries(line: Terms) -> Iterator[tuple[str, Terms]]:
    if line["quantity"] is not None:
        step = {} if line["price"] is None else {"price": price_text(line["price"])}
        yield line["side"], {"member": line["member"], "quantity": line["quantity"], **step}
    if line["limit"] is not None:
        yield "limits", {"member": line["member"], "quantity": line["limit"]}


def _typed_lot(lot: Terms) -> Terms:
    limits = {entry["member"]: entry["quantity"] for entry in lot["limits"]}
    lines = []
    for side in ("demand", "sellers"):
        for entry in lot[side]:
            is_step = entry.get("price", lot["reserve_price"]) != lot["reserve_price"]
            price = price_to_type(entry["price"]) if is_step else ""
            lines.append({**entry, "side": side, "price": price, "limit": limits.pop(entry["member"], None)})
    lines += [{"side": "sellers", "member": member, "limit": limit} for member, limit in limits.items()]
    closing_prices = " ".join(map(price_to_type, lot["closing_prices"]))
    return {
        **lot,
        "reserve_price": price_to_type(lot["reserve_price"]),
        "closing_prices": closing_prices,
        "lines": lines,
    }
