"""When the journal says that the call was open, and whether it ended as it was committed to (§5-6, §26)."""

from datetime import datetime, timedelta

from ...rules.call import ending
from ..record import Entry, Record, require

at = datetime.fromisoformat


class CallClock:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.is_random = record.terms.get("occasion") != "volume"
        self.periods: list[list[datetime]] = []
        self.is_open = False
        self.latest_ends: dict[str, datetime] = {}  # by commitment
        self.in_force: str | None = None
        self.opened: set[str] = set()
        self.ended_at: datetime | None = None
        # Read ahead, to judge earlier orders by. Each is checked when its own entry comes.
        self.ends = {entry.content["commitment"]: entry.content["end"] for entry in record.of("end_revealed")}

    def read(self, entry: Entry) -> None:
        now, content = at(entry.at), entry.content
        match entry.action:
            case "started":
                length = timedelta(seconds=self.record.terms["call_seconds"])
                require(not self.periods, "the call has opened before")
                require(at(content["latest_end"]) - now == length, "the call does not have its announced length")
                self._open(now, now + length)
            case "resumed" if content["ends_at"] and at(content["ends_at"]) > now:
                self._open(now, at(content["ends_at"]))
            case "extended":
                latest, extra = self.periods[-1][1], at(content["ends_at"]) - self.periods[-1][1]
                is_allowed = self.is_open and self.is_random and not any(ending.extension_faults(extra, latest, now))
                require(is_allowed, "§6 does not allow this extension")
                self.periods[-1][1] += extra
            case "end_drawn":
                is_early = self.in_force is None or now < self.latest_ends[self.in_force] - ending.LAST_STRETCH
                require(is_early, "the end is drawn again in the last 30 seconds")
                self.in_force = content["commitment"]
                self.latest_ends[content["commitment"]] = at(content["latest_end"])
            case "suspended" if self.is_open:
                require(not self._has_passed(now), "the drawn end had passed, and the call was not ended")
                self._shut(now)
            case "call_ended":
                self._end(at(content["at"]), now)
            case "end_revealed":
                self._reveal(content["commitment"], at(content["end"]), content["salt"])
            case "price_fixed" | "ended":
                require(self.opened == set(self.latest_ends), "a drawn end has not been revealed")
                require(entry.action == "ended" or self.ended_at, "the price is fixed before the call has ended")

    def was_in_time(self, stamp: datetime) -> bool | None:
        """None if it depends on an end that is still secret."""
        if not any(start <= stamp < end for start, end in self.periods):
            return False
        if self.in_force and self.in_force not in self.ends:
            return None if stamp >= self.latest_ends[self.in_force] - ending.LAST_STRETCH else True
        return not self._has_passed(stamp)

    def _has_passed(self, moment: datetime) -> bool:
        return self.in_force in self.ends and at(self.ends[self.in_force]) <= moment

    def _open(self, start: datetime, latest_end: datetime) -> None:
        self.periods.append([start, latest_end])
        self.is_open, self.ended_at = True, None

    def _shut(self, moment: datetime) -> None:
        self.periods[-1][1] = min(self.periods[-1][1], moment)
        self.is_open, self.in_force = False, None

    def _end(self, end: datetime, now: datetime) -> None:
        require(self.is_open and end <= now, "the call is ended before its time")
        if self.is_random:
            require(self.in_force in self.ends, "the end that was drawn is not revealed")
            is_drawn = at(self.ends[self.in_force]) == end and ending.is_in_last_stretch(end, self.periods[-1][1])
            require(is_drawn, "the call did not end at the instant that was drawn")
        else:
            require(end == self.periods[-1][1], "the volume auction did not last its whole time")
        self._shut(end)
        self.ended_at = end

    def _reveal(self, commitment: str, end: datetime, salt: str) -> None:
        is_awaited = commitment in self.latest_ends and commitment not in self.opened
        require(is_awaited, "no such end is waiting to be revealed")
        require(ending.commitment(self.record.auction, end, salt) == commitment, "this is not the end committed to")
        require(ending.is_in_last_stretch(end, self.latest_ends[commitment]), "the end is not in the last 30 seconds")
        self.opened.add(commitment)
