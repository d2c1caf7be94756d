#!/usr/bin/env python
from auction_platform.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
