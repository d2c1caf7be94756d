"""Two auctions that disclose the same results must look the same to a member, whoever its rivals are."""

from random import Random
from uuid import uuid4

import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from auction_platform.auctions.kinds import Viewer
from auction_platform.cur.views import member as member_view
from auction_platform.live.pushing.audience import _build
from auction_platform.market.models import Member
from tests.support import approvals
from tests.support.access import give_password
from tests.support.reading import text_of, without_opaque_values
from tests.support.routes import readable
from tests.support.terms import lot
from tests.support.world import MONDAY

# Setting up a second factor shows a fresh secret, and the rest are slow and the same for everyone.
UNRELATED = ("/account/second-factor/", "/api/v1/schema/", "/texts.js", "/admin/")


def split(chance, total, parts):
    cuts = sorted(chance.randint(0, total) for _ in range(parts - 1))
    return [high - low for low, high in zip([0, *cuts], [*cuts, total], strict=True)]


class Witness:
    """All that S1 is shown. Its socket gets a view whenever the view differs from the last."""

    def __init__(self, world):
        self.world, self.seen, self.pushed = world, [], None
        self.reader = Viewer.of(world.users["S1"]), "en"

    def listen(self, run):
        if (view := _build(run.id, [self.reader])[self.reader]) != self.pushed:
            self.pushed = view
            self.note("socket", 101, view)

    def look(self, run):
        self.listen(run)
        for name, answer in readable(self.world, "S1", UNRELATED, id=run.id):
            self.note(name, answer.status_code, text_of(answer.getvalue()))

    def bid(self, run, *content):
        answer = run.bid("S1", *content)
        self.note("bid", answer.status_code, answer.text)
        self.listen(run)

    def note(self, source, status, text):
        self.seen.append((source, status, without_opaque_values(text)))


def play(world, chance):
    """Round 1 has an excess of 25-50 %. In round 2, 50 trade at 55.00, and S1 gets 5 of its 10 at that price."""
    world.clock.move_to(MONDAY.timestamp())
    rivals = [
        world.add_member(f"{chance.choice('AXZ')}{n}", name=f"Sample {chance.random()}").code
        for n in range(chance.randint(1, 5))
    ]
    kept = dict(zip(rivals, split(chance, chance.randint(45, 50), len(rivals)), strict=True))
    held = {rival: chance.randint(max(1, kept[rival]), 50) for rival in rivals}
    listed = [*held.items(), ("S1", 20)]
    chance.shuffle(listed)
    run, witness = world.announced(lot(sellers=dict(listed)), real=True), Witness(world)
    witness.look(run)

    def rival_bids(rival, holds, stay, exits, elsewhere):
        if chance.random() < 0.5:
            receipt = run.bid(rival, holds + 1).json()["receipt"]
            if chance.random() < 0.5:
                run.post(rival, "complaints", {"bid": receipt["id"]})
                witness.listen(run)
                run.do("operator", "decide-complaint", receipt["id"], decision="dismiss", reason="No")
        if chance.random() < 0.5:
            run.bid(rival, holds)
            run.do(rival, "send-message", text="A question")
            run.do("operator", "send-message", text="An answer", to=Member.objects.get(code=rival).pk)
        if chance.random() < 0.5:
            give_password(rival)
            asked = approvals.request_behind(approvals.add_user(world, uuid4().hex, member=rival))
            witness.listen(run)
            approvals.answer(world, rival, asked)
        exits = {**exits, elsewhere: holds - stay - sum(exits.values())}
        assert (
            run.bid(rival, stay, {price: quantity for price, quantity in exits.items() if quantity}).status_code == 201
        )
        witness.listen(run)

    witness.look(run.until("submission"))
    for rival in rivals:
        rival_bids(rival, held[rival], kept[rival], {}, f"58.{chance.randint(10, 99)}")
    witness.bid(run, 70, {"61.00": 1})
    witness.bid(run, 20)
    for phase in (("post_validation",), ("provisional_results",), ("submission", 2)):
        witness.look(run.until(*phase))

    # Either rivals fill 35 and claim nothing, or they fill 30 and claim 10 of which they get 5.
    filled, claimed = chance.choice([(35, 0), (30, 10)])
    for rival in (rival for rival in rivals if kept[rival]):
        stay = min(filled, kept[rival])
        claim = min(claimed, kept[rival] - stay)
        filled, claimed = filled - stay, claimed - claim
        rival_bids(rival, kept[rival], stay, {"55.00": claim}, f"56.{chance.randint(10, 99)}")
    witness.bid(run, 10, {"55.00": 10})
    for phase in ("provisional_results", "finished"):
        witness.look(run.until(phase))
    return (run.lot("S1")["price"], run.lot("S1")["awarded"]), witness.seen


def observed(world, chance):
    with transaction.atomic():
        outcome = play(world, chance)
        transaction.set_rollback(True)
    world.sign_everyone_out()
    return outcome


@pytest.mark.full
@pytest.mark.long
def test_a_member_sees_the_same_whatever_its_rivals_number_names_and_bids(world):
    compared, first = [], {}

    @settings(max_examples=5, phases=[Phase.generate])
    @given(st.randoms(use_true_random=True))
    def compare(chance):
        disclosed, seen = observed(world, chance)
        assert disclosed[0] == "55.00"
        # A split claim can round the member's own award to 4, which is then another disclosed result.
        if (reference := first.setdefault(disclosed, seen)) is not seen:
            compared.append(disclosed)
            assert len(seen) == len(reference)
            for one, other in zip(seen, reference, strict=True):
                assert one == other

    compare()
    assert len(compared) >= 2


@pytest.mark.full
@pytest.mark.long
def test_the_comparison_notices_a_counter(world, monkeypatch):
    honest = member_view.progress_fields
    monkeypatch.setattr(
        member_view, "progress_fields", lambda auction: {**honest(auction), "revision": auction.revision}
    )
    assert observed(world, Random(1))[1] != observed(world, Random(2))[1]
