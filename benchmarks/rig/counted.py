"""The product's command. On SIGUSR1 it also says how many blocks of memory Python still holds."""

import gc
import signal
import sys

from auction_platform.cli import main


def report(*signal_and_frame: object) -> None:
    gc.collect()
    print(f"Blocks held: {sys.getallocatedblocks()}", flush=True)


signal.signal(signal.SIGUSR1, report)
sys.exit(main())
