import pytest

from auction_platform.rules.second_person import are_two_people


@pytest.mark.parametrize(
    ("hands", "two"),
    [
        ({}, True),
        ({"asker": {"x"}, "approver": {"y"}}, True),
        ({"x": {"asker", "approver"}}, True),  # both helped a third
        ({"approver": {"asker"}}, False),
        ({"asker": {"approver"}}, False),
        ({"approver": {"x"}, "x": {"y"}, "y": {"asker"}}, False),
        ({"asker": {"x"}, "approver": {"y"}, "y": {"x"}}, False),
        ({"approver": {"x"}, "x": {"approver"}}, True),  # a circle ends
    ],
)
def test_two_accounts_are_two_people_unless_one_could_be_behind_both(hands, two):
    assert are_two_people("asker", "approver", hands) is two


def test_nobody_is_their_own_second_person():
    assert not are_two_people("asker", "asker", {})
