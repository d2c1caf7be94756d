"""What moves an auction on: timers, the watchdog, workers, and the closing of a submission phase."""
