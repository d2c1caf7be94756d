"""What every web process runs beside its requests."""

import asyncio
from collections.abc import Callable
from datetime import datetime

from django.conf import settings
from django.utils import timezone

from ..arrivals import arrivals
from ..background import RETRY_SECONDS, Repeater, surviving
from ..clock.history import history
from ..clock.watchdog import Watchdog
from ..monitoring.fitness import fitness
from ..monitoring.health import call_the_roll
from ..monitoring.heartbeat import Heartbeat, note_hung_processes, seconds_to_next_beat
from ..monitoring.proxy import Prober
from ..pushing import presence, push
from ..pushing.hub import hub

# Enough for the server to accept a backlog of connections, read them and stamp their requests.
SETTLING_TURNS = 12


class WebProcess:
    def __init__(self) -> None:
        self.heartbeat = Heartbeat(arrivals)
        # Further work to repeat, by name. Each returns the seconds until its next turn.
        self.chores: dict[str, Callable[[], float]] = {}
        self._repeaters: list[Repeater] = []
        self._starting: asyncio.Task[None] | None = None

    async def start(self) -> None:
        """No bid is stamped before the first heartbeat, or a deadline could close without waiting for it."""
        self._starting = self._starting or asyncio.create_task(self._start())
        if not self._starting.done():
            await asyncio.shield(self._starting)

    async def _start(self) -> None:
        self._loop = asyncio.get_running_loop()
        push.send_from(self._loop)
        await asyncio.to_thread(self._beat_once, last=False)
        hub.start()
        chores = {"heartbeat": self._beat, "watchdog": Watchdog().patrol, "roll call": call_the_roll, **self.chores}
        if settings.PROBE_URL:
            chores["probe"] = Prober(settings.PROBE_URL).take_turn
        self._repeaters = [Repeater(name, work) for name, work in chores.items()]

    async def stop(self) -> None:
        """Call once no request is left, so that the last heartbeat can say that nothing was lost."""
        hub.stop()
        for repeater in reversed(self._repeaters):
            await asyncio.to_thread(repeater.stop)
        await asyncio.to_thread(self._beat_once, last=True)

    def _beat_once(self, *, last: bool) -> None:
        with surviving("heartbeat"):
            if self._may_beat():
                self.heartbeat.beat(timezone.now(), last=last)

    def _beat(self) -> float:
        read_to = asyncio.run_coroutine_threadsafe(_read_to(), self._loop).result()
        if not self._may_beat():
            return RETRY_SECONDS
        drained_to = self.heartbeat.beat(read_to)
        note_hung_processes()
        presence.forget()
        return seconds_to_next_beat(drained_to)

    def _may_beat(self) -> bool:
        may_beat = False
        try:
            if not fitness.check():
                self.heartbeat.timeline = history.check()
                may_beat = True
        finally:
            if not may_beat:
                self.heartbeat.report_failure()
        return may_beat


async def _read_to() -> datetime:
    """A time before which whatever reached the machine has been read by the event loop."""
    now = timezone.now()
    for _ in range(SETTLING_TURNS):
        await asyncio.sleep(0)
    return now


web_process = WebProcess()
