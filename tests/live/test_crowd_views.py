from auction_platform.auctions.kinds import Viewer, kind_of
from auction_platform.auctions.models import MOST_IDS_IN_A_QUERY
from auction_platform.market.models import Member, User


def test_a_view_built_for_a_crowd_is_the_one_built_alone(world):
    """For a crowd, everyone's rows are read and then handed out."""
    run = world.open()
    run.bid("S1", 40)
    run.bid("S2", 30, {"58.00": 10})
    for who in ("S1", "S2"):
        run.do(who, "send-message", text=f"From {who}")
    run.do("operator", "send-message", text="To all")
    others = Member.objects.bulk_create(Member(code=f"X{n}", name="Sample") for n in range(MOST_IDS_IN_A_QUERY))
    crowd = [Viewer.of(user) for user in (world.users["S1"], *(User(member=member) for member in others))]

    auction, seller = run.row, crowd[0]
    view = kind_of(auction).views(auction, crowd)[seller]
    assert view == kind_of(auction).views(auction, [seller])[seller]
    assert [message["text"] for message in view["messages"]] == ["To all", "From S1"]
