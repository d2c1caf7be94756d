"""The pages for block requests and bilateral deals."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from ...access.authentication import signed_in
from ...auctions.forms import ReasonForm
from ...market.models import User, trading_calendar
from ...rules.session import trade_and_clearing_dates
from ..actions import blocks, deals
from ..models import BilateralDeal, Submission
from ..views.requests import request_view, requests_of
from .forms import ApprovalForm, DealDecisionForm, DealForm, EmailedRequestForm, RequestForm, explaining

ON_A_PAGE = 25
form_page = require_http_methods(["GET", "HEAD", "POST"])


def _deals_of(user: User) -> QuerySet[BilateralDeal]:
    known = BilateralDeal.objects.select_related("buyer__member", "seller__member").order_by("-received_at")
    return known.filter(Q(buyer__member=user.member) | Q(seller__member=user.member)) if user.is_trader else known


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _operator(request: HttpRequest) -> User:
    if not signed_in(request).is_operator:
        raise PermissionDenied
    return signed_in(request)


def _show(request: HttpRequest, template: str, **context: Any) -> HttpResponse:
    return render(request, f"call/{template}.html", context, status=400 if request.method == "POST" else 200)


@require_safe
@login_required
def overview(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    requests = Paginator(requests_of(user), ON_A_PAGE).get_page(request.GET.get("requests"))
    agreed = Paginator(_deals_of(user), ON_A_PAGE).get_page(request.GET.get("deals"))
    return _show(request, "submissions", requests=requests, deals=agreed)


@form_page
@login_required
def new_request(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not (user.is_operator or user.acts_for_member):
        raise PermissionDenied
    form = (EmailedRequestForm if user.is_operator else RequestForm)(_posted(request))
    if form.is_valid():
        asked = form.cleaned_data
        with explaining(form):
            return redirect(blocks.request_block(user.member or asked["member"], user, asked, asked["token"]))
    title = _("Enter a request that came by e-mail") if user.is_operator else _("Request a block auction")
    hint = _("Once the request is approved, its order can be neither changed nor withdrawn.")
    return _show(request, "new_submission", form=form, title=title, hint=hint, button=_("Send"))


@form_page
@login_required
def one_request(request: HttpRequest, id: UUID) -> HttpResponse:
    user = signed_in(request)
    asked = get_object_or_404(requests_of(user), pk=id)
    refusing = "refuse" in request.POST
    refusal = ReasonForm(_posted(request) if refusing else None, prefix="refusal")
    usual = {
        "starts_at": blocks.proposed_start(asked),
        "call_seconds": blocks.USUAL_CALL.seconds,
        "instrumental_product": f"BLOCK-{asked.pk.hex[:6].upper()}",
    }
    approval = ApprovalForm(None if refusing else _posted(request), initial=usual, contracts=asked.contracts)
    if request.method == "POST":
        operator = _operator(request)
        form: forms.Form = refusal if refusing else approval
        if form.is_valid():
            with explaining(form):
                if not refusing:
                    return redirect(blocks.approve(asked, operator, form.cleaned_data))
                blocks.refuse(asked, operator, form.cleaned_data["reason"])
                return redirect(asked)
    may_decide = user.is_operator and (asked.state == Submission.State.PENDING or request.method == "POST")
    decision = {"form": approval, "refusal": refusal} if may_decide else {}
    return _show(request, "request", asked=asked, view=request_view(asked), **decision)


@form_page
@login_required
def new_deal(request: HttpRequest) -> HttpResponse:
    operator, form = _operator(request), DealForm(_posted(request))
    if form.is_valid():
        with explaining(form):
            deal = deals.record_deal(operator, form.cleaned_data, form.cleaned_data["token"])
            return redirect("decide-deal", deal.pk)
    return _show(request, "new_submission", form=form, title=_("Record a bilateral deal"), button=_("Save"))


@form_page
@login_required
def decide_deal(request: HttpRequest, id: UUID) -> HttpResponse:
    deal = get_object_or_404(_deals_of(signed_in(request)), pk=id)
    operator, form = _operator(request), DealDecisionForm(_posted(request))
    if form.is_valid():
        decision = form.cleaned_data["decision"]
        with explaining(form):
            if decision == "auction":
                return redirect(deals.start_volume_auction(deal, operator))
            if decision == "accept":
                deals.accept(deal, operator)
            else:
                deals.reject(deal, operator, form.cleaned_data["reason"])
            return redirect("blocks-and-deals")
    clearing_date = trade_and_clearing_dates(deal.received_at, trading_calendar())[1]
    return _show(request, "deal", deal=deal, form=form, clearing_date=clearing_date)
