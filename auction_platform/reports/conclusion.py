"""What a sound dossier establishes, for the last line of `verify`."""

from collections import Counter

from .record import Record
from .replay import Replay

STATES = {
    "finished": "has ended",
    "cancelled": "has ended: it was cancelled",
    "draft": "has not ended: it is a draft",
    "announced": "has not ended: it is announced",
    "running": "has not ended: it is running",
    "suspended": "has not ended: it is suspended",
}


def conclusion(record: Record, replay: Replay) -> str:
    auction = "practice auction" if record.practice else "auction"
    sentences = [f"The {auction} {STATES[record.status]}."]
    sentences += [f"{result}." for result in replay.results()]
    departures = Counter(departure.what.message for departure in replay.departures)
    if not departures:
        return " ".join([*sentences, "Nothing departed from the usual procedure."])
    sentences.append("Departures from the usual procedure:")
    for message, count in departures.items():
        sentences.append(message)
        if count > 1:
            sentences.append(f"({count} times.)")
    return " ".join(sentences)
