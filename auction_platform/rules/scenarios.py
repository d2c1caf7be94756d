"""Scenarios of any model, computed with no database."""

from collections.abc import Callable
from typing import Any

from .call import scenario as call_scenario
from .cur import scenario as cur_scenario
from .document import Node

PLAYERS: dict[str, Callable[[Node], dict[str, Any]]] = {
    "clock": cur_scenario.play,
    "single_round": cur_scenario.play,
    "call": call_scenario.play,
}


def play_scenarios(document: Any) -> dict[str, Any] | list[dict[str, Any]]:
    """Answer one scenario with its result, and a list of them with a list."""
    root = Node(document)
    return [_play(node) for node in root.items()] if isinstance(document, list) else _play(root)


def _play(scenario: Node) -> dict[str, Any]:
    return PLAYERS[scenario["model"].choice(PLAYERS)](scenario)
