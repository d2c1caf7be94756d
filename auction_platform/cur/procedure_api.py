"""The routes by which a script runs a supervised CUR auction, as the console's pages do."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..access.authentication import require_acting, signed_in
from ..auctions.api import InterventionSerializer, OperatorAction
from ..auctions.api_input import (
    MAX_REASON_LENGTH,
    ContractCode,
    Flag,
    Moment,
    OneOf,
    Price,
    Quantity,
    StrictSerializer,
    Text,
    Whole,
    read,
)
from ..auctions.errors import ERRORS
from ..auctions.kinds import find
from ..auctions.models import Participant
from ..auctions.refusals import Invalid
from ..auctions.views import view_for
from ..market.models import Member, Side, User
from ..market.wording import words
from ..rules.contracts import parse_contract
from ..rules.cur.phases import Phase
from ..rules.cur.procedure.interruptions import LEAST_REOPENED_SECONDS
from ..rules.cur.terms import Model
from ..rules.limits import MAX_PHASE_SECONDS, MAX_ROUNDS
from ..rules.reasons import BadValue, excerpt
from .actions import applications, complaints, declarations, interruptions, prices, supervision
from .models import Complaint, CurAuction, Declaration, Lot
from .serializers import ComplaintSerializer, CurViewSerializer

Data = Mapping[str, Any]


def _lot(auction: CurAuction, contract: str, field: str = "contract") -> Lot:
    try:
        lot = auction.lots.filter(contract=parse_contract(contract).code).first()
    except BadValue as error:
        raise Invalid([(field, words(error))]) from None
    if lot is None:
        raise Invalid([(field, _("The auction has no lot for %(contract)s.") % {"contract": excerpt(contract)})])
    return lot


def _application(auction: CurAuction, member_code: str) -> Participant:
    application = auction.participants.filter(member__code=member_code).select_related("member").first()
    if application is None:
        raise Invalid([("member", _("%(member)s does not take part.") % {"member": excerpt(member_code)})])
    return application


class CurAction(OperatorAction[CurAuction]):
    table = CurAuction


class ConfirmationSerializer(StrictSerializer):
    round = Whole(min_value=0, max_value=MAX_ROUNDS)
    phase = OneOf([phase.value for phase in Phase])


class Confirm(CurAction):
    """Confirm a post-validation, or a provisional result that ends a lot. The phase still runs its whole length."""

    serializer_class = ConfirmationSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        supervision.confirm(auction, user, data["round"], data["phase"])


class ClosingPricesSerializer(StrictSerializer):
    round = Whole(min_value=0, max_value=MAX_ROUNDS)
    prices = serializers.DictField(child=Price(), allow_empty=False, help_text="By contract.")


class ClosingPrices(CurAction):
    """Enter closing prices for the next round to open: all of them, or none if one is refused."""

    serializer_class = ClosingPricesSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        number = data["round"]
        entered: set[Lot] = set()
        for contract, price in data["prices"].items():
            field = f"prices.{excerpt(contract)}"
            lot = _lot(auction, contract, field)
            if lot in entered:
                raise Invalid([(field, _("Another key names the same lot."))])
            entered.add(lot)
            planned = lot.planned_closing_price(Model.CLOCK, number) if number else None
            if price != planned or number != prices.round_to_price(auction):
                prices.enter_closing_price(auction, user, lot, number, price, planned, meant=True)


class CorrectionSerializer(InterventionSerializer):
    contract = ContractCode()
    member = Text(max_length=20)
    quantity = Quantity(min_value=0)


class Corrections(CurAction):
    """Mend the operator's own entry of a seller's quantity, until round 1 is processed."""

    serializer_class = CorrectionSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        lot, member = _lot(auction, data["contract"]), _application(auction, data["member"]).member
        declarations.correct_declaration(auction, user, lot, member, data["quantity"], data["reason"])


class ComplaintDecisionSerializer(InterventionSerializer):
    uphold = Flag()


class ComplaintDecision(CurAction):
    """Uphold a complaint, which enters that same bid, or dismiss it."""

    serializer_class = ComplaintDecisionSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        complaint = Complaint.objects.filter(bid__auction=auction, bid__public_id=self.kwargs["bid"]).first()
        if complaint is None:
            raise Http404(_("There is no such complaint."))
        decide = complaints.uphold if data["uphold"] else complaints.dismiss
        decide(auction, user, complaint, data["reason"])


class EnteredComplaintSerializer(ComplaintSerializer):
    channel = OneOf(Complaint.Channel.values)
    received_at = Moment()


class EnteredComplaints(CurAction):
    """Enter a complaint that came by e-mail or recorded telephone. It unseals nothing."""

    serializer_class = EnteredComplaintSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        bid = auction.bids.filter(public_id=data["bid"]).first()
        if bid is None:
            raise Invalid([("bid", _("There is no such bid."))])
        complaints.enter_complaint(
            auction, user, bid, data["channel"], data["received_at"], data["text"], data["replaces_later"]
        )


class ReopeningSerializer(InterventionSerializer):
    seconds = Whole(min_value=LEAST_REOPENED_SECONDS, max_value=MAX_PHASE_SECONDS, default=LEAST_REOPENED_SECONDS)


class Reopen(CurAction):
    """Under blind validation, go back from post-validation to submission, for everyone. Every bid is kept."""

    serializer_class = ReopeningSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        interruptions.reopen(auction, user, data["reason"], data["seconds"])


class NewStartSerializer(InterventionSerializer):
    at = Moment()


class NewStart(CurAction):
    """Set a new time, later that day, for an auction that has missed its start."""

    serializer_class = NewStartSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        interruptions.postpone_start(auction, user, data["reason"], data["at"])


class VerdictSerializer(StrictSerializer):
    accept = Flag()
    reason = Text(max_length=MAX_REASON_LENGTH, default="", help_text="Needed for a refusal. The member sees it.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs["accept"] and not attrs["reason"]:
            raise serializers.ValidationError({"reason": [_("A refusal needs a reason.")]})
        return attrs


class ApplicationDecisionSerializer(VerdictSerializer):
    member = Text(max_length=20)


class ApplicationDecision(CurAction):
    """Accept or refuse the application that a member has waiting."""

    serializer_class = ApplicationDecisionSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        application = _application(auction, data["member"])
        if data["accept"]:
            applications.accept_application(auction, user, application)
        else:
            applications.refuse_application(auction, user, application, data["reason"])


class DeclarationDecision(CurAction):
    """Accept or refuse a declared quantity. Its id is in the operator's view, among a lot's sellers or demand."""

    serializer_class = VerdictSerializer

    def act(self, auction: CurAuction, user: User, data: Data) -> None:
        declaration = Declaration.objects.filter(lot__auction=auction, pk=self.kwargs["declaration"]).first()
        if declaration is None:
            raise Http404(_("There is no such quantity."))
        if data["accept"]:
            declarations.accept_declaration(auction, user, declaration)
        else:
            declarations.refuse_declaration(auction, user, declaration, data["reason"])


class MemberAction(APIView):
    def find(self, request: Request, auction_id: UUID) -> tuple[CurAuction, User, Member]:
        user = signed_in(request)
        return find(CurAuction, user, auction_id), user, require_acting(user)


class ApplyingSerializer(StrictSerializer):
    account = Text(max_length=50, required=False, help_text="Its code. Unless given, the member's default account.")


class Applications(MemberAction):
    @extend_schema(request=ApplyingSerializer, responses={201: CurViewSerializer, **ERRORS})
    def post(self, request: Request, id: UUID) -> Response:
        """Apply to take part. It counts once the operator accepts it."""
        auction, user, member = self.find(request, id)
        code = read(ApplyingSerializer, request.data).get("account")
        accounts = member.accounts.filter(code=code) if code else member.accounts.filter(is_default=True)
        account = accounts.first()
        if account is None:
            raise Invalid([("account", _("The member has no such trading account."))])
        applications.apply(auction, user, account)
        return Response(view_for(find(CurAuction, user, id), user), status=201)


class DeclarationSerializer(StrictSerializer):
    contract = ContractCode()
    side = OneOf(Side.values)
    quantity = Quantity(min_value=0)


class Declarations(MemberAction):
    @extend_schema(request=DeclarationSerializer, responses={201: CurViewSerializer, **ERRORS})
    def post(self, request: Request, id: UUID) -> Response:
        """Declare a quantity at the reserve price. It counts once the operator accepts it, and 0 withdraws."""
        auction, user, member = self.find(request, id)
        data = read(DeclarationSerializer, request.data)
        declarations.declare(auction, user, member, [(_lot(auction, data["contract"]), data["side"], data["quantity"])])
        return Response(view_for(find(CurAuction, user, id), user), status=201)
