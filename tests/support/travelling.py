"""The product's command on a clock that a test can put forward, by writing a time into a file."""

import os
import threading
import time
from datetime import datetime, timedelta
from pathlib import Path

import time_machine

from auction_platform.auctions import clock as site_clock
from auction_platform.cli import main


def follow(file, clock, seen):
    while True:
        if (text := file.read_text()) != seen:
            seen = text
            clock.shift(datetime.fromisoformat(text).timestamp() - time.time())
        time.sleep(0.02)


if __name__ == "__main__":
    file = Path(os.environ["TEST_CLOCK_FILE"])
    start = file.read_text()
    clock = time_machine.travel(datetime.fromisoformat(start).timestamp()).start()
    threading.Thread(target=follow, args=(file, clock, start), daemon=True).start()
    site_clock.offset = timedelta  # PostgreSQL's clock cannot come along, so take it to agree
    raise SystemExit(main())
