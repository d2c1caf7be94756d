"""The product's command with a clock that a drill can step, by writing seconds into a file."""

import os
import threading
import time
from pathlib import Path

import time_machine

from auction_platform.cli import main


def follow(file):
    seconds, journey = 0.0, None
    while True:
        wanted = float(file.read_text()) if file.exists() else 0.0
        if wanted != seconds:
            if journey:
                journey.stop()
            seconds, journey = wanted, None
            if wanted:
                journey = time_machine.travel(time.time() + wanted)
                journey.start()
        time.sleep(0.1)


if __name__ == "__main__":
    threading.Thread(target=follow, args=(Path(os.environ["TEST_SKEW_FILE"]),), daemon=True).start()
    raise SystemExit(main())
