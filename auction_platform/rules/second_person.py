"""Ours: who counts as a second person. Two accounts are two people unless one person could be behind both."""

from collections.abc import Collection, Mapping
from datetime import timedelta

LATELY = timedelta(days=30)

# For each account, the accounts that made it or recovered it lately.
Hands = Mapping[str, Collection[str]]


def could_be_behind(account: str, hands: Hands) -> set[str]:
    """The account itself, whoever had a hand in it, whoever had a hand in those, and so on."""
    found, unvisited = {account}, [account]
    while unvisited:
        for hand in hands.get(unvisited.pop(), ()):
            if hand not in found:
                found.add(hand)
                unvisited.append(hand)
    return found


def are_two_people(asker: str, approver: str, hands: Hands) -> bool:
    """This rules out the asker's puppet, the asker's puppeteer, and two puppets of a third."""
    return could_be_behind(asker, hands).isdisjoint(could_be_behind(approver, hands))
