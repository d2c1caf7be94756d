"""The routes that every kind of auction answers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Generic, cast
from uuid import UUID, uuid5

from django.db import transaction
from django.dispatch import Signal
from django.utils.functional import classproperty
from django.utils.translation import gettext as _
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..access.authentication import IsOperator, signed_in
from ..market.models import Role, User
from ..rules.limits import MAX_PHASE_SECONDS
from . import lifecycle
from .action_page import use_once
from .api_input import MAX_REASON_LENGTH, Moment, OneOf, StrictSerializer, Text, Whole, read
from .changes import AnyAuction
from .errors import ERRORS
from .grave_requests import do_or_ask
from .kinds import KINDS, find, find_any, kind_of, specific
from .models import Auction, visible_to
from .schema import ViewSerializer
from .views import view_for

# Sent with auction_id, user and by_token. Someone who polls is as present as someone on a socket.
auction_polled = Signal()


@extend_schema_serializer(component_name="View")
class AnyViewSerializer(ViewSerializer):
    @classproperty
    def shapes(cls) -> tuple[type, ...]:
        return tuple(shape for kind in KINDS.values() for shape in kind.view_serializer.shapes)


VIEW = AnyViewSerializer
DRAFT = PolymorphicProxySerializer(
    "Draft", lambda: [kind.draft_serializer for kind in KINDS.values()], resource_type_field_name=None
)


class AnnouncementSerializer(StrictSerializer):
    waiver = Text(
        max_length=MAX_REASON_LENGTH, default="", help_text="The reason for waiving deadlines that have passed."
    )


class InterventionSerializer(StrictSerializer):
    reason = Text(max_length=MAX_REASON_LENGTH)


class ExtensionSerializer(InterventionSerializer):
    seconds = Whole(min_value=1, max_value=MAX_PHASE_SECONDS)
    phase_ends_at = Moment(required=False, help_text="If given, the extension is refused unless the phase ends then.")


class ModelChoice(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {"model": OneOf([model for kind in KINDS.values() for model in kind.models])}


class Auctions(APIView):
    def get_permissions(self) -> Any:
        return [IsOperator()] if self.request.method == "POST" else super().get_permissions()

    @extend_schema(operation_id="auctions_list", responses={200: VIEW(many=True), **ERRORS})
    def get(self, request: Request) -> Response:
        """The caller's view of every auction that it may know of, the newest first."""
        auctions = Auction.objects.filter(visible_to(signed_in(request))).order_by("-created_at")
        return Response([view_for(auction, signed_in(request)) for auction in auctions])

    @extend_schema(request=DRAFT, responses={201: VIEW, **ERRORS})
    def post(self, request: Request) -> Response:
        """Create a draft."""
        model = read(ModelChoice, request.data)["model"]
        kind = next(kind for kind in KINDS.values() if model in kind.models)
        auction = kind.create(read(kind.draft_serializer, request.data), signed_in(request))
        return Response(view_for(auction, signed_in(request)), status=201)


class OneAuction(APIView):
    @extend_schema(responses={200: VIEW, **ERRORS})
    def get(self, request: Request, id: UUID) -> Response:
        """The caller's view."""
        user = signed_in(request)
        auction = find_any(user, id)
        auction_polled.send(Auction, auction_id=id, user=user, by_token=request.auth is not None)
        return Response(view_for(auction, user))


class OperatorAction(APIView, ABC, Generic[AnyAuction]):
    table: ClassVar[type[Auction]] = Auction
    serializer_class: type[serializers.Serializer] = InterventionSerializer

    @abstractmethod
    def act(self, auction: AnyAuction, user: User, data: Mapping[str, Any]) -> None: ...

    def check_role(self, auction: Auction, user: User) -> None:
        if not user.is_operator:
            self.permission_denied(self.request, str(IsOperator.message))

    @extend_schema(responses={200: VIEW, 202: VIEW, **ERRORS})
    def post(self, request: Request, id: UUID, **subject: object) -> Response:
        user = signed_in(request)
        auction = specific(find(self.table, user, id))
        self.check_role(auction, user)
        with transaction.atomic():
            if (key := request.headers.get("Idempotency-Key")) is not None:
                use_once(uuid5(id, f"{request.path} {key}"), auction)
            data = read(self.serializer_class, request.data)
            waiting = do_or_ask(auction, user, lambda: self.act(cast(AnyAuction, auction), user, data))
        view = view_for(find(type(auction), user, id), user)
        if waiting:
            return Response(view, status=202, headers={"Location": waiting.get_absolute_url()})
        return Response(view)


class Announce(OperatorAction):
    """Freeze and publish the terms. The auction then starts at starts_at."""

    serializer_class = AnnouncementSerializer

    def act(self, auction: Auction, user: User, data: Mapping[str, Any]) -> None:
        lifecycle.announce(auction, user, data["waiver"])


class Suspend(OperatorAction):
    """Stop the clock. Every bid is kept."""

    def act(self, auction: Auction, user: User, data: Mapping[str, Any]) -> None:
        lifecycle.suspend(auction, user, data["reason"])


class ResumingSerializer(InterventionSerializer):
    at = Moment(required=False, help_text="If given, members are told this time, and the auction resumes by itself.")


class Resume(OperatorAction):
    """Reopen the phase with the time that was left, and at least a minute. On a later day it is whole again."""

    serializer_class = ResumingSerializer

    def act(self, auction: Auction, user: User, data: Mapping[str, Any]) -> None:
        if "at" in data:
            lifecycle.announce_resuming(auction, user, data["reason"], data["at"])
        else:
            lifecycle.resume(auction, user, data["reason"])


class Validate(OperatorAction):
    """The regulator validates a CUR auction's provisional result. The operator makes a call auction's firm."""

    serializer_class = StrictSerializer

    def check_role(self, auction: Auction, user: User) -> None:
        if kind_of(auction).validated_by == Role.OPERATOR:
            super().check_role(auction, user)
        elif not user.is_regulator:
            self.permission_denied(self.request, _("Only the regulator can do this."))

    def act(self, auction: Auction, user: User, data: Mapping[str, Any]) -> None:
        kind_of(auction).validate(auction, user)


class Extend(OperatorAction):
    """Make the current phase longer."""

    serializer_class = ExtensionSerializer

    def act(self, auction: Auction, user: User, data: Mapping[str, Any]) -> None:
        lifecycle.extend(auction, user, data["reason"], data["seconds"], data.get("phase_ends_at"))


class Cancel(OperatorAction):
    """End the auction. Only results that were already final stand."""

    def act(self, auction: Auction, user: User, data: Mapping[str, Any]) -> None:
        lifecycle.cancel(auction, user, data["reason"])
