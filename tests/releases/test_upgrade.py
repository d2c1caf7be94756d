"""What users stored with a release opens whole: today's `serve` starts on the data that the release wrote."""

import json
from datetime import datetime
from pathlib import Path

import pytest
from django_otp.oath import hotp

from tests.releases.upgraded_site import UpgradedSite
from tests.reports.auctions import unzipped
from tests.support.backends import configured_back_end
from tests.support.site import run_command
from tests.support.waiting import wait_until

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/offers.json"))
pytestmark = pytest.mark.each_back_end


@pytest.fixture(scope="module", params=RELEASES, ids=lambda release: release.name)
def upgraded(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    with configured_back_end() as variables, UpgradedSite(folder, request.param, **variables) as site:
        site.web("serve")
        if variables:
            site.worker()
        yield site


def fields_in(value, place=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{place}.{key}"
            yield from fields_in(inner, f"{place}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields_in(inner, f"{place}[]")


def verify(site, name, dossier):
    """With the key and the receipts that members had before the upgrade."""
    requests = [request for request in site.held["requests"] if request["auction"] == site.held["auctions"][name]]
    words = ["--public-key", "public-key.pem"]
    for request in requests:
        (site.folder / f"{request['key']}.json").write_text(json.dumps(request["receipt"]))
        words += ["--receipt", f"{request['key']}.json"]
    done = run_command("verify", dossier, *words, cwd=site.folder)
    assert done.returncode == 0, done.stdout + done.stderr


def hashes_in(dossier):
    return [json.loads(line)["hash"] for line in dossier["journal.jsonl"].splitlines()]


def check_todays_dossier(site, name):
    """It verifies, and its journal begins with every entry of the release's. Returns its trades."""
    answer = site.api("regulator", "GET", f"auctions/{site.held['auctions'][name]}/report.zip")
    assert answer.status_code == 200, answer.text
    (site.folder / f"{name}-today.zip").write_bytes(answer.content)
    verify(site, name, f"{name}-today.zip")
    before, today = unzipped((site.folder / f"{name}.zip").read_bytes()), unzipped(answer.content)
    assert set(before) <= set(today)
    old_hashes = hashes_in(before)
    assert hashes_in(today)[: len(old_hashes)] == old_hashes
    trades = json.loads(today["trades.json"])["rows"]
    return sorted((trade["member"], trade["side"], trade["quantity"], trade["price"]) for trade in trades)


def test_nobody_is_signed_out(upgraded):
    assert not upgraded.browser().is_signed_in()
    assert [who for who in upgraded.held["sessions"] if not upgraded.browser(who).is_signed_in()] == []
    assert [who for who in upgraded.held["tokens"] if not upgraded.api(who, "GET", "auctions/").ok] == []


def test_a_revoked_token_stays_revoked(upgraded):
    revoked = {"Authorization": f"Token {upgraded.held['revoked_token']}"}
    assert upgraded.api("S1", "GET", "auctions/", headers=revoked).status_code == 401


@pytest.mark.parametrize("who", ["operator", "S2"])
@pytest.mark.parametrize("factor", ["app", "recovery code"])
def test_passwords_and_second_factors_still_sign_in(upgraded, who, factor):
    browser, held = upgraded.browser(), upgraded.held["second_factors"][who]
    asked = browser.submit("/sign-in/", username=who, password=upgraded.held["password"])
    assert (asked.headers["Location"], browser.is_signed_in()) == ("/sign-in/code/", False)
    code = held["recovery_codes"][0]
    if factor == "app":
        now = datetime.fromisoformat(upgraded.auction("cur").view()["server_time"])
        code = f"{hotp(bytes.fromhex(held['key']), int(now.timestamp()) // 30):06}"
    browser.submit("/sign-in/code/", code=code)
    assert browser.is_signed_in()


def test_a_retry_with_an_old_key_gets_its_old_receipt(upgraded):
    for request in upgraded.held["requests"]:
        path = f"auctions/{request['auction']}/{request['route']}/"
        answer = upgraded.api(request["who"], "POST", path, request["body"], {"Idempotency-Key": request["key"]})
        assert (answer.status_code, answer.json()["receipt"]) == (request["status"], request["receipt"])


@pytest.mark.parametrize("name", ["cur", "call", "suspended"])
def test_the_releases_own_dossier_verifies(upgraded, name):
    verify(upgraded, name, f"{name}.zip")


@pytest.mark.parametrize(
    ("name", "trades"),
    [
        ("cur", [("CUR", "buy", 50, "56.00"), ("S1", "sell", 30, "56.00"), ("S2", "sell", 20, "56.00")]),
        ("call", [("R1", "buy", 25, "50.00"), ("S1", "sell", 25, "50.00")]),
    ],
    ids=["cur", "call"],
)
def test_a_finished_auction_opens_whole(upgraded, name, trades):
    run = upgraded.auction(name)
    assert check_todays_dossier(upgraded, name) == trades
    for who, before in upgraded.held["views"][name].items():
        today = run.view(who)
        assert today["status"] == "finished"
        assert set(fields_in(before)) - set(fields_in(today)) == set()
        assert upgraded.browser(who).get(f"/auctions/{run.id}/").status_code == 200
    for document in ("report.pdf", "report.xlsx"):
        assert upgraded.api("regulator", "GET", f"auctions/{run.id}/{document}").status_code == 200


def confirm_until(site, run, phase_or_status, round):
    """The operator and the regulator confirm what waits for them, in the browsers that they had open."""
    pages = {"confirmation": ("operator", "confirm"), "regulator": ("regulator", "result/validate")}
    confirmed = set()

    def reached():
        view = run.view()
        step = view["round"], view["phase"], view["waiting_for"]
        if view["waiting_for"] in pages and step not in confirmed:
            confirmed.add(step)
            who, page = pages[view["waiting_for"]]
            answer = site.browser(who).submit(f"/auctions/{run.id}/{page}/")
            assert answer.status_code == 302, answer.text
        return phase_or_status in (view["phase"], view["status"]) and view["round"] == round

    wait_until(reached, lambda: f"{phase_or_status}: {run.view()}", timeout=120)


def test_the_suspended_auction_resumes_and_clears(upgraded):
    """45 stay at 54.00 and S3's plan offers 10 more at 55.00, which is then the price: it sells 5 of those (§54)."""
    run = upgraded.auction("suspended")
    view = run.view("S1")
    assert (view["status"], view["phase"], view["round"]) == ("suspended", "submission", 1)
    assert run.post("operator", "resume", {"reason": "The upgrade is done"}).status_code == 200
    assert run.bid("S2", 40).status_code == 201
    confirm_until(upgraded, run, "submission", 2)
    assert run.bid("S1", 25, {"56.00": 5}, round=2).status_code == 201  # the 30 that its old bid kept
    assert run.bid("S2", 10, {"55.50": 30}, round=2).status_code == 201
    confirm_until(upgraded, run, "finished", 2)
    sold = [("S1", "sell", 25, "55.00"), ("S2", "sell", 10, "55.00"), ("S3", "sell", 15, "55.00")]
    assert check_todays_dossier(upgraded, "suspended") == [("CUR", "buy", 50, "55.00"), *sold]
