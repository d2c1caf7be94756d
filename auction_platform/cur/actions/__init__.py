"""Everything that changes a CUR auction. Pages, API, console and timers all call these."""
