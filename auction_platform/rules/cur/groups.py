"""Ours, under §14: the most that related sellers may declare together, in MWh over all lots."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

from ..contracts import parse_contract
from ..reasons import Reason, gettext_noop
from .terms import cite

Sales = Mapping[tuple[str, str], int]  # contracts, by the lot's contract and the seller


@dataclass(frozen=True)
class GroupLimit:
    name: str
    members: tuple[str, ...]
    mwh: int

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(data["name"], tuple(data["members"]), data["mwh"])

    def declared_mwh(self, sales: Sales) -> int:
        own = ((contract, quantity) for (contract, member), quantity in sales.items() if member in self.members)
        return sum(quantity * parse_contract(contract).hours for contract, quantity in own)


def group_faults(groups: Iterable[GroupLimit], sales: Sales) -> Iterator[Reason]:
    """For the operator alone: the total tells of each member's quantities."""
    for group in groups:
        total = group.declared_mwh(sales)
        if total > group.mwh:
            text = gettext_noop("The group %(group)s would sell %(total)s MWh, and its limit is %(limit)s MWh.")
            yield Reason(
                "above_group_limit", cite("14"), text, {"group": group.name, "total": total, "limit": group.mwh}
            )
