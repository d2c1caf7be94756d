"""A web process remembers whom it has seen only for as long as an operator may ask."""

from datetime import timedelta

from auction_platform.live.pushing import presence


def remembered(run):
    presence.forget()
    return set(presence.present_here().get(str(run.id), ()))


def test_a_member_who_has_left_is_remembered_for_an_hour(world):
    run = world.open()
    presence.note(run.id, [1])
    world.clock.shift(timedelta(minutes=59))
    presence.note(run.id, [2])
    assert remembered(run) == {1, 2}
    world.clock.shift(timedelta(minutes=2))
    assert remembered(run) == {2}


def test_an_auction_that_has_ended_keeps_only_those_who_still_look_at_it(world):
    run = world.open()
    run.until("finished")
    presence.note(run.id, [1, 2])
    world.clock.shift(timedelta(seconds=4))
    presence.note(run.id, [2])
    assert remembered(run) == {2}
    world.clock.shift(timedelta(seconds=4))
    presence.forget()
    assert str(run.id) not in presence.present_here()
