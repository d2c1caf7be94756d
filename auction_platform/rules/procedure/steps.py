"""What one action has journalled so far."""

from collections import defaultdict
from typing import Any, TypeVar

from .events import Event

AnyEvent = TypeVar("AnyEvent", bound=Event)


class Step:
    """Its events are kept by type, because each of the hundreds of bids in a rush asks what came before it."""

    def __init__(self) -> None:
        self.last: Event | None = None
        self._by_type: dict[type, list[Any]] = defaultdict(list)

    def append(self, event: Event) -> None:
        self.last = event
        for event_type in type(event).__mro__:
            self._by_type[event_type].append(event)

    def of(self, event_type: type[AnyEvent]) -> list[AnyEvent]:
        return list(self._by_type[event_type])
