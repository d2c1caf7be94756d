"""The Celery worker: a process of its own on Redis, or a thread of the web process on the memory broker."""

import threading

from celery import Celery, signals

from ..database import enter_service
from ..monitoring import health
from . import timers

TASK_MODULES = [health.__name__, timers.__name__]
OPTIONS = {"include": TASK_MODULES, "without_gossip": True, "without_mingle": True, "without_heartbeat": True}


def run_worker(app: Celery) -> int:
    enter_service()
    signals.setup_logging.connect(lambda **signal: None, weak=False)  # Django has set it up
    signals.worker_ready.connect(lambda **signal: print("The worker is ready.", flush=True), weak=False)
    # Threads share the process's pool of database connections, which forked children could not.
    worker = app.Worker(
        pool="threads", concurrency=4, loglevel="WARNING", quiet=True, redirect_stdouts=False, **OPTIONS
    )
    worker.start()
    return int(worker.exitcode or 0)


def start_embedded_worker(app: Celery) -> None:
    worker = app.WorkController(pool_cls="solo", concurrency=1, **OPTIONS)
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
