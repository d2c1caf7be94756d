"""The round, the phase and the periods in which bids were taken, as a journal's entries move them (§21-22, §27)."""

from datetime import datetime, timedelta

from ...rules.cur.phases import Phase
from ..record import Entry, require

_FOLLOWS = dict(zip(Phase, list(Phase)[1:], strict=False))


class Timetable:
    def __init__(self, submission_length: timedelta) -> None:
        self.submission_length = submission_length
        self.round = 0
        self.phase: Phase | None = None
        self.periods: list[tuple[datetime, datetime]] = []

    @property
    def is_closed(self) -> bool:
        """A bid that came in time may be stored after submission's end, but not once post-validation has begun."""
        return self.phase is not Phase.SUBMISSION

    def was_open_at(self, stamp: datetime) -> bool:
        return any(start <= stamp < end for start, end in self.periods)

    def read(self, entry: Entry) -> None:
        action, said = entry.action, entry.content
        opening = action == "round_opened" or said.get("waiting_for") == "closing_price"
        if action == "started" or (opening and self.phase is Phase.FINAL_RESULTS):
            self.round, self.phase, self.periods = self.round + 1, Phase.INITIAL_INFORMATION, []
        if action in ("round_opened", "phase_started"):
            require(said["round"] == self.round, f"the round should be {self.round}")
        if action == "round_opened":
            require(self.phase is Phase.INITIAL_INFORMATION, "the round before has not ended")
        elif action == "phase_started":
            self._begin(Phase(said["phase"]), datetime.fromisoformat(entry.at), datetime.fromisoformat(said["ends_at"]))
        elif self.phase is Phase.SUBMISSION:
            self._interrupt(entry)

    def _begin(self, phase: Phase, at: datetime, ends_at: datetime) -> None:
        # The first phase starts again when a closing price is corrected.
        again = phase is self.phase is Phase.INITIAL_INFORMATION
        require(again or (self.phase and _FOLLOWS.get(self.phase) is phase), f"{phase} cannot follow {self.phase}")
        if phase is Phase.SUBMISSION:
            require(ends_at - at == self.submission_length, "submission does not have the length announced")
            self.periods.append((at, ends_at))
        elif phase is Phase.POST_VALIDATION:
            require(at >= self.periods[-1][1], "submission was closed before its end")
        self.phase = phase

    def _interrupt(self, entry: Entry) -> None:
        start, end = self.periods[-1]
        if entry.action in ("suspended", "ended"):
            self.periods[-1] = start, min(end, datetime.fromisoformat(entry.at))
        elif entry.action in ("extended", "resumed"):
            at, ends_at = datetime.fromisoformat(entry.at), datetime.fromisoformat(entry.content["ends_at"])
            if entry.action == "extended":
                require(at < end < ends_at, "an extension must lengthen a submission that is still open")
                self.periods[-1] = start, ends_at
            elif ends_at > at:  # or else submission had ended in good order before the suspension
                self.periods.append((at, ends_at))
