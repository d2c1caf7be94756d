"""The OpenAPI schema describes every route, and no request generated from it is answered with a 500."""

import re
from collections import Counter
from contextlib import suppress
from unittest import SkipTest
from urllib.parse import urlencode

import pytest
import schemathesis
from django.core.management import call_command
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.core import NotSet

from tests.call.support import open_call
from tests.support.routes import all_routes


def test_the_schema_is_valid_and_names_every_api_route(world, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    routes = {re.sub(r"<\w+:(\w+)>", r"{\1}", pattern) for _, pattern in all_routes() if pattern.startswith("/api/")}
    assert set(world.api(None, "GET", "schema/").json()["paths"]) == routes


def sent(world, who, case):
    body = None if isinstance(case.body, NotSet) else case.body
    query = urlencode(case.query or {}, doseq=True, errors="replace")
    headers = {name: str(value) for name, value in (case.headers or {}).items() if name != "Authorization"}
    return world.api(who, case.method, f"{case.formatted_path.removeprefix('/api/v1/')}?{query}", body, headers)


def statuses_for(world, operation, mode, auction_ids):
    statuses = Counter()

    def send_as_each(case):
        for who in ("operator", "S1"):
            with transaction.atomic():
                statuses[sent(world, who, case).status_code] += 1
                transaction.set_rollback(True)

    @settings(max_examples=10, phases=[Phase.generate])
    @given(case=operation.as_strategy(generation_mode=mode), is_known=st.sampled_from([True, True, True, False]))
    def send(case, is_known):
        if not is_known or "{id}" not in operation.path:
            send_as_each(case)
            return
        for auction_id in auction_ids:
            case.path_parameters = {**case.path_parameters, "id": str(auction_id)}
            send_as_each(case)

    with suppress(Unsatisfiable, SkipTest):  # a route without input has no wrong requests
        send()
    return statuses


@pytest.mark.full
@pytest.mark.long
@pytest.mark.parametrize("mode", [GenerationMode.POSITIVE, GenerationMode.NEGATIVE])
def test_generated_requests_find_no_500(world, mode):
    auctions = [world.open(supervised=True, allows_plans=True).id, open_call(world).id]
    schema = schemathesis.openapi.from_dict(world.api(None, "GET", "schema/").json())
    statuses = Counter()
    for operation in (found.ok() for found in schema.get_all_operations()):
        answered = statuses_for(world, operation, mode, auctions)
        assert answered or mode is GenerationMode.NEGATIVE, operation.label
        statuses += answered
    assert (max(statuses) < 500, statuses[400] > 0, statuses[200] > 0) == (True, True, True), statuses
