"""What must not move when a rival acts, and what must not depend on the drawn end."""

import json
import re
from datetime import timedelta

from django.forms.models import model_to_dict

from auction_platform.auctions.changes import auction_changed
from auction_platform.call.models import Draw
from tests.call.support import CLOSED, open_call


def seen_by(run, who):
    view, page = run.view(who), run.world.browser(who).get(f"/auctions/{run.id}/", follow=True).text
    return {**view, "server_time": None}, re.sub(
        r'"server_time": "[^"]+"|name="csrfmiddlewaretoken" value="\w+"', "", page
    )


def rivals_act(run):
    order = run.order("S1", "sell", 777, "43.21")
    run.order("R2", "buy", 888, "61.23")
    run.change("S1", order, 999, "43.22")
    run.send("S1", "buy", 666, "71.115")
    run.withdraw("S2", run.order("S2", "sell", 555, "44.44"))


def test_in_a_closed_auction_nothing_moves_for_a_member_when_rivals_act(world):
    run = open_call(world, **CLOSED)
    run.order("R1", "buy", 10, "50.00")
    before = seen_by(run, "R1")
    rivals_act(run)
    assert seen_by(run, "R1") == before
    assert (before[0]["depth"], before[0]["indicative"]) == (None, None)


def test_in_a_closed_auction_a_rivals_order_is_pushed_to_the_rival_alone(world, django_capture_on_commit_callbacks):
    run, told = open_call(world, **CLOSED), []

    def note(members, **news):
        told.append(members)

    auction_changed.connect(note)
    with django_capture_on_commit_callbacks(execute=True):
        run.order("S1", "sell", 1, "50.00")
    auction_changed.disconnect(note)
    assert told == [{world.users["S1"].member_id}]


def test_an_open_book_moves_and_names_nobody(world):
    run = open_call(world, shows_indicative=False)
    before = seen_by(run, "R1")
    rivals_act(run)
    view, _ = seen_by(run, "R1")
    assert [key for key in view if view[key] != before[0][key]] == ["depth"]
    assert not re.search("S1|S2|R2", json.dumps(view))
    assert "43.22" not in world.browser(None).get(f"/auctions/{run.id}/").text


def test_overseers_read_a_closed_book_only_after_the_call(world):
    run = open_call(world, **CLOSED)
    rivals_act(run)
    secrets = re.compile(r"(?<![\w:.-])(777|888|999|666|555|43\.2[12]|61\.23|71\.115|44\.44)\b")
    for who in ("operator", "regulator"):
        view, page = seen_by(run, who)
        assert not secrets.search(json.dumps(view) + page + run.page(who, "call-panel").text)
        assert [one["member"] for one in view["participants"] if one["has_order"]] == ["R2", "S1"]
        assert view["rejected"][0]["reasons"][0] == {"code": "off_tick", "rule": "Circular 04/2006 §4"}
    assert secrets.search(run.until("validation").page("regulator", "call-panel").text)
    assert run.view("R1")["depth"] is None
    assert run.page("R1", "call-panel").status_code == 403


def test_nothing_outside_the_draws_table_holds_or_follows_the_drawn_end(world, caplog):
    caplog.set_level("DEBUG")
    run = open_call(world)
    run.order("R1", "buy", 10, "50.00")
    draw = Draw.objects.get()

    def everything():
        refusal = run.post("operator", "extend", {"reason": "r", "seconds": 1}).json()
        views = [seen_by(run, who) for who in ("R1", "operator", "regulator")]
        return repr([views, refusal, world.browser(None).get(f"/auctions/{run.id}/").text.split("server_time")[0]])

    run.wait(29)
    stored = repr([model_to_dict(run.row), run.journal(), caplog.text])
    first = everything()
    if draw.end.microsecond:  # or it could be mistaken for the latest end
        assert f"{draw.end:%M:%S.%f}" not in first + stored
        assert f"{draw.end.second}, {draw.end.microsecond}" not in stored
    assert draw.salt not in first + stored
    assert run.row.due_at == run.row.phase_ends_at == run.row.periods[-1][1] == draw.latest_end
    Draw.objects.update(end=draw.latest_end - timedelta(microseconds=1), salt="another")
    assert everything() == first
