"""Every route, as each role, as another member and as nobody. A route that is not in the table fails."""

import pytest
from django.db import transaction
from django.urls import resolve
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from websockets.exceptions import InvalidStatus

from auction_platform.access.grants import Grant, ask_for
from auction_platform.auctions.grave_requests import requests_about
from auction_platform.call.models import BilateralDeal
from auction_platform.cur.models import Declaration
from auction_platform.journal.encoding import sha256
from auction_platform.live.serving.sockets import socket_routes
from auction_platform.market import models as market
from auction_platform.practice.auctions import set_up_practice
from auction_platform.rules.cur.terms import Model
from tests.call import support as calls
from tests.support.routes import address, all_routes
from tests.support.site import next_view
from tests.support.terms import YEAR

# S1 owns every object in an address. "watcher" is its view-only user, S2 is its rival, and S4 takes no part.
OPERATOR, REGULATOR, OWNER = {"operator"}, {"regulator"}, {"S1"}
OVERSEERS = OPERATOR | REGULATOR
OWN_MEMBER = OWNER | {"watcher"}
ACTING_INSIDE = OWNER | {"S2"}
INSIDE = OWN_MEMBER | {"S2"}
ACTING, TRADERS = ACTING_INSIDE | {"S4"}, INSIDE | {"S4"}
SIGNED_IN = TRADERS | OVERSEERS
ANYONE = SIGNED_IN | {None}
NOBODY = set()

# Who may GET, who may POST, and the routes.
TABLE = [
    (ANYONE, NOBODY, "front-page calendar results results-csv results-json bidder-guide public-key texts"),
    (ANYONE, NOBODY, "health-live health-ready api-schema api-contract api-trading-session"),
    (ANYONE, NOBODY, "results-xlsx"),
    (OVERSEERS, NOBODY, "api-trades-xlsx"),
    (ANYONE, ANYONE, "sign-in forgotten-password"),
    (NOBODY, ANYONE, "sign-out choose-language"),
    (NOBODY, NOBODY, "sign-in-code sign-in-enrol set-password admin:login admin:logout"),  # these need more than a role
    (SIGNED_IN, NOBODY, "account blocks-and-deals access"),
    (OVERSEERS, NOBODY, "record-of-changes"),
    (OWNER, OWNER, "disable-colleague end-token end-session"),
    (OWN_MEMBER | OVERSEERS, NOBODY, "approval"),
    (OVERSEERS, NOBODY, "api-approvals"),
    (NOBODY, OVERSEERS, "api-approve api-decline"),
    (NOBODY, OWN_MEMBER | OVERSEERS, "approve decline collect-link"),  # which then refuse whoever has no say
    (
        SIGNED_IN,
        SIGNED_IN,
        "change-password set-up-second-factor turn-off-second-factor renew-recovery-codes make-token",
    ),
    (OWNER, OWNER, "revoke-token"),
    (OPERATOR, NOBODY, "metrics fitness-panel"),
    (ANYONE, NOBODY, "verify"),
    (REGULATOR, NOBODY, "api-journal"),
    (INSIDE, NOBODY, "api-own-evidence"),
    (SIGNED_IN, OPERATOR, "api-auctions api-market-prices"),
    (INSIDE | OVERSEERS, NOBODY, "auction notice api-auction"),
    (NOBODY, OPERATOR, "api-announce api-suspend api-resume api-extend api-cancel api-validate"),
    (OPERATOR, OPERATOR, "announce suspend resume extend cancel cancel-lot confirm decide-complaint"),
    (OPERATOR, OPERATOR, "enter-application decide-application enter-quantity decide-quantity correct-quantity"),
    (
        OPERATOR,
        OPERATOR,
        "enter-closing-prices correct-closing-prices call-extend call-postpone call-validate new-deal decide-deal",
    ),
    (NOBODY, OPERATOR, "api-confirm api-closing-prices api-corrections api-reopen api-postpone-start"),
    (NOBODY, OPERATOR, "api-enter-complaint api-decide-complaint api-decide-application api-decide-quantity"),
    (OPERATOR, OPERATOR, "enter-quantities decide-several"),
    (OPERATOR, OPERATOR, "reopen postpone-start enter-complaint"),
    (NOBODY, ACTING_INSIDE, "api-applications api-declarations"),
    (OPERATOR, OPERATOR, "hold-notice postpone-notice amend-notice"),
    (OPERATOR, OPERATOR, "backup-bid enter-advised-prices step-rule put-message-aside"),
    (REGULATOR, REGULATOR, "advise-closing-prices"),
    (ACTING_INSIDE, ACTING_INSIDE, "backup-codes"),
    (OVERSEERS, NOBODY, "monitor"),
    (REGULATOR, REGULATOR, "validate-result refuse-result"),
    (
        OVERSEERS,
        NOBODY,
        "control-panel call-panel reports api-report-zip api-report-xlsx api-report-pdf api-trades-csv",
    ),
    (ACTING_INSIDE, ACTING_INSIDE, "apply declare"),
    (ACTING_INSIDE | OPERATOR, ACTING_INSIDE | OPERATOR, "send-message"),
    (NOBODY, ACTING_INSIDE, "api-bids api-several-bids api-complaints"),
    (INSIDE, NOBODY, "api-confirmation api-own-bids api-own-bids-xlsx api-own-receipts bid-template"),
    (INSIDE, ACTING_INSIDE, "api-plans"),
    (NOBODY, INSIDE, "api-proposals api-hand-in-receipts"),
    (NOBODY, TRADERS, "api-bid-files"),
    (OWN_MEMBER, NOBODY, "api-receipt api-order-receipt"),
    (NOBODY, ACTING, "set-up-practice api-orders api-change-order api-withdraw-order"),
    (NOBODY, OWNER, "start-practice resume-practice erase-practice"),
    (ACTING, ACTING, "call-account"),
    (SIGNED_IN, ACTING, "api-block-requests"),
    (ACTING | OPERATOR, ACTING | OPERATOR, "new-block-request"),
    (OWN_MEMBER | OVERSEERS, NOBODY, "api-block-request"),
    (OWN_MEMBER | OVERSEERS, OPERATOR, "block-request"),
]
MAY = {name: {"GET": get, "POST": post} for get, post, names in TABLE for name in names.split()}
ON_A_CALL = {"api-validate", "api-orders", "api-change-order", "api-withdraw-order", "api-order-receipt"}


def is_let_in(answer):
    """Past the door: the answer may still be that the form is empty, or that it is not the time."""
    to_sign_in = answer.status_code == 302 and answer.url.partition("?")[0] in ("/sign-in/", "/admin/", "/admin/login/")
    assert answer.status_code != 500
    return answer.status_code not in (401, 403, 404, 405) and not to_sign_in


@pytest.fixture
def addresses(world):
    """Each route's name with an address at which something of S1's exists."""
    owner = world.users["S1"]
    world.add_user("watcher", member=owner.member, view_only=True)
    finished = world.announced(real=True)
    calls.enter_prices(world, reference_price="50.00")
    request, call = calls.request_block(world), calls.open_call(world)
    order = call.send("S1", "buy", 5, "50.00").json()["receipt"]
    calls.record_deal(world)
    finished.until("submission").bid("S1", 40)
    finished.until("finished")
    run = world.open(supervised=True)
    bid = run.bid("S1", 41).json()["receipt"]["id"]
    run.post("S1", "complaints", {"bid": bid})
    values = {
        "id": run.id,
        "bid": bid,
        "application": run.row.participants.get(member=owner.member).pk,
        "declaration": Declaration.objects.get(lot__auction=run.id, member=owner.member).pk,
        "digest": owner.api_tokens.get().digest,
        "uidb64": urlsafe_base64_encode(force_bytes(owner.pk)),
        "message": 1,
        "token": "guessed",
        "username": "watcher",
        "session": sha256(world.browser("watcher").session.session_key),
        "approval": ask_for(Grant.to(owner, link=True), world.users["operator"]).pk,
        "code": YEAR,
        "order": order["order"],
        "instruction": order["id"],
        "app_label": "market",
    }
    ids = {
        "practice": set_up_practice(owner, Model.CLOCK).pk,
        "block-request": request["id"],
        "deal": BilateralDeal.objects.get().pk,
        "call": call.id,
        "market_user": owner.pk,
        "market_member": owner.member_id,
        "market_apitoken": owner.api_tokens.get().pk,
        "market_trade": market.Trade.objects.first().pk,
        "market_fees": market.Fees.current().pk,
        "market_marketprice": market.MarketPrice.objects.get().pk,
        "market_closure": market.Closure.objects.create(day="2027-06-01", reason="A sample").pk,
    }
    grave = world.open(second_operator=True)
    grave.post("operator", "cancel", {"reason": "A sample"})
    of_a_grave_action = {"id": grave.id, "approval": requests_about(grave.row).get().pk}
    found = []
    for name, pattern in all_routes():
        if name in ("api-approve", "api-decline"):
            found.append((name, address(pattern, **of_a_grave_action)))
            continue
        own = call.id if name in ON_A_CALL else next((pk for part, pk in ids.items() if part in (name or "")), None)
        found.append((name, address(pattern, **{**values, "id": own or run.id, "object_id": own or 1})))
    return found


def test_each_route_lets_in_exactly_those_in_the_table(world, addresses):
    assert [path for name, path in addresses if name not in MAY and not path.startswith("/admin/")] == []
    assert set(MAY) - {name for name, _ in addresses} == set()
    wrong = []
    for name, path in addresses:
        assert name in (resolve(path).view_name, None)
        for method in ("GET", "POST", "PUT", "DELETE"):
            let_in = set()
            for who in ANYONE:
                browser = world.browser(who)
                cookies = browser.cookies.output(header="", sep="\n")
                with transaction.atomic():
                    if is_let_in(browser.generic(method, path)):
                        let_in.add(who)
                    transaction.set_rollback(True)
                browser.cookies.load(cookies.replace("\n", ";"))
            if name not in MAY:  # the console is the operator's alone, whatever it holds
                expected = let_in & OPERATOR
            elif method in MAY[name]:
                expected = MAY[name][method]
            else:  # Django's own forms treat these as a POST or a GET
                expected = let_in & (MAY[name]["GET"] | MAY[name]["POST"])
            if let_in != expected:
                wrong.append((name, method, "let in", let_in - expected, "kept out", expected - let_in))
    assert not wrong, "\n".join(map(str, wrong))


def test_each_socket_route_lets_in_only_members_of_the_auction_and_overseers(site):
    assert [str(route.pattern) for route in socket_routes] == ["ws/auctions/<uuid:id>/", ""]
    run, let_in = site.announce(seconds=(600, 600, 0, 0, 0, 0)), set()
    for who in ANYONE - {"watcher"}:
        try:
            with run.socket(who) as socket:
                assert ("participants" in next_view(socket)) == (who in OVERSEERS)
                let_in.add(who)
        except InvalidStatus:
            pass
    assert let_in == ACTING_INSIDE | OVERSEERS
    run.id = "anything-else"
    with pytest.raises(InvalidStatus, match="403"):
        run.socket("operator")
