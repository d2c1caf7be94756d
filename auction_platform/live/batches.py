"""Requests that are already waiting for the same lock share one transaction, and so one sync to disk."""

import threading
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Future
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

from django.db import InterfaceError, OperationalError

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class _Queue(Generic[Item, Answer]):
    def __init__(self) -> None:
        self.turn = threading.Condition()
        self.busy = False
        self.waiting: list[tuple[Item, Future[Answer]]] = []


class Batcher(Generic[Item, Answer]):
    """Whichever thread finds the queue idle does the work for all that wait in it. Nobody waits for a batch to fill."""

    def __init__(self, work: Callable[[Sequence[Item]], Sequence[Answer]]) -> None:
        self._work = work
        self._lock = threading.Lock()
        self._queues: WeakValueDictionary[Hashable, _Queue[Item, Answer]] = WeakValueDictionary()

    def submit(self, key: Hashable, item: Item) -> Answer:
        answer: Future[Answer] = Future()
        with self._lock:
            queue = self._queues.setdefault(key, _Queue())
        with queue.turn:
            queue.waiting.append((item, answer))
            queue.turn.wait_for(lambda: answer.done() or not queue.busy)
            if answer.done():
                return answer.result()
            batch, queue.waiting, queue.busy = queue.waiting, [], True
        try:
            self._run(batch)
        finally:
            with queue.turn:
                queue.busy = False
                queue.turn.notify_all()
        return answer.result()

    def _run(self, batch: list[tuple[Item, Future[Answer]]]) -> None:
        try:
            results = self._work([item for item, _ in batch])
        except Exception as error:
            if len(batch) == 1 or isinstance(error, OperationalError | InterfaceError):
                # A commit that lost its connection may have gone through, so it is not tried again here.
                for _, answer in batch:
                    answer.set_exception(error)
            else:
                # One member's request must not sink the others'.
                for one in batch:
                    self._run([one])
        else:
            for (_, answer), result in zip(batch, results, strict=True):
                answer.set_result(result)
