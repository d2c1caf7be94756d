"""What every kind of auction shares: its row, lock, lifecycle, messages and common routes."""
