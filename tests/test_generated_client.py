"""A client that openapi-python-client generates from the schema runs a supervised auction, with nothing else."""

import json
import subprocess
import sys
from importlib import import_module
from io import BytesIO
from zipfile import ZipFile

import httpx
import pytest
from django.test import Client
from django.urls import get_resolver
from django.utils import timezone
from rest_framework.fields import empty

from auction_platform.auctions.api_input import StrictSerializer
from tests.support.terms import YEAR
from tests.support.world import Run

pytestmark = pytest.mark.once
PACKAGE = "generated_auction_client"
DOWNLOADS = ("application/zip", "application/pdf", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")


def to_the_site(request):
    """In place of a socket, so that the test can move the site's clock."""
    headers = {name: value for name, value in request.headers.items() if not name.startswith("content-")}
    content_type = request.headers.get("content-type", "")
    answer = Client().generic(request.method, str(request.url), request.content, content_type, headers=headers)
    return httpx.Response(answer.status_code, headers=dict(answer.headers), content=answer.content)


@pytest.fixture
def generated(world, tmp_path, monkeypatch):
    (tmp_path / "schema.json").write_bytes(world.api(None, "GET", "schema/").content)
    config = {"post_hooks": [], "content_type_overrides": dict.fromkeys(DOWNLOADS, "application/octet-stream")}
    (tmp_path / "config.json").write_text(json.dumps(config))
    options = f"--path schema.json --config config.json --meta none --output-path {PACKAGE} --fail-on-warning"
    command = [sys.executable, "-m", "openapi_python_client", "generate", *options.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    monkeypatch.syspath_prepend(tmp_path)
    return import_module(PACKAGE)


@pytest.mark.full
def test_a_generated_client_runs_a_supervised_auction(world, generated):
    models = import_module(f"{PACKAGE}.models")

    def call(who, operation, *address, **arguments):
        client = generated.AuthenticatedClient(
            "http://testserver",
            token=world.tokens[who],
            raise_on_unexpected_status=True,
            httpx_args={"transport": httpx.MockTransport(to_the_site)},
        )
        answer = import_module(f"{PACKAGE}.api.auctions.auctions_{operation}").sync(
            *address, client=client, **arguments
        )
        assert not isinstance(answer, models.Error | models.Malformed), answer
        return answer

    def bid(who, number, closing_quantity, exits):
        listed = [models.Exit(price=price, quantity=quantity) for price, quantity in exits.items()]
        body = models.Bid(contract=YEAR, round_=number, closing_quantity=closing_quantity, exits=listed)
        return call(who, "bids_create", auction, body=body)

    def confirm(number, phase):
        body = models.Confirmation.from_dict({"round": number, "phase": phase})
        call("operator", "confirm_create", auction, body=body)

    def until(phase, number=None):
        Run(world, auction).until(phase, number, confirming=False)  # only lets time pass

    lot = models.Lot(
        contract=YEAR,
        reserve_price="60.00",
        closing_prices=["57.00"],
        demand=[models.Demand(member="CUR", quantity=50)],
        sellers=[models.Seller(member=member, quantity=40) for member in ("S1", "S2")],
    )
    terms = models.CurDraft(
        name="Sample auction",
        model=models.CurDraftModel.CLOCK,
        starts_at=timezone.now(),
        practice=True,
        phase_seconds=models.PhaseSeconds(submission=10),
        lots=[lot],
    )
    draft = call("operator", "create", body=terms)
    assert (type(draft), draft.supervised) == (models.CurOverseerView, True)
    auction = draft.id
    call("operator", "announce_create", auction, body=models.Announcement())

    until("submission", 1)
    assert isinstance(bid("S1", 1, 40, {}), models.Accepted)
    assert isinstance(bid("S2", 1, 40, {}), models.Accepted)
    rejected = bid("S2", 1, 41, {})
    assert isinstance(rejected, models.Rejected)
    assert call("S2", "retrieve", auction).lots[0].bids[0].reasons[0].code == rejected.reasons[0].code
    until("post_validation")
    assert call("operator", "retrieve", auction).awaited == "confirmation"
    confirm(1, "post_validation")
    until("provisional_results")
    prices = models.ClosingPrices.from_dict({"round": 2, "prices": {YEAR: "54.00"}})
    call("operator", "closing_prices_create", auction, body=prices)

    until("submission", 2)
    seen = call("S1", "retrieve", auction)
    assert (type(seen), seen.lots[0].closing_price, seen.lots[0].history[0].closing_quantity) == (
        models.CurMemberView,
        "54.00",
        40,
    )
    bid("S1", 2, 40, {})
    bid("S2", 2, 0, {"55.50": 40})
    until("post_validation")
    confirm(2, "post_validation")
    until("provisional_results")
    confirm(2, "provisional_results")
    until("finished")

    # Below 55.50 only S1's 40 are offered, so S2 fills the other 10 at that price.
    [result] = call("regulator", "list")[0].lots
    assert (result.price, {award.member: award.quantity for award in result.awards}) == (
        "55.50",
        {"CUR": 50, "S1": 40, "S2": 10},
    )
    assert call("S2", "retrieve", auction).lots[0].awarded == 10
    assert "awards.csv" in ZipFile(BytesIO(call("regulator", "report_zip", auction).payload.read())).namelist()


def test_a_request_may_spell_out_every_default():
    """A generated client sends the schema's defaults, where a person would leave the fields out."""
    get_resolver().url_patterns  # noqa: B018  (imports every route's serializer)
    serializers, checked = [StrictSerializer], 0
    for serializer in serializers:
        serializers += serializer.__subclasses__()
        for field in serializer().fields.values():
            if field.default is not empty and not callable(field.default):
                assert field.run_validation(field.default) == field.default, (serializer, field.field_name)
                checked += 1
    assert checked
