"""Members, their users and accounts, the calendar, prices and trades."""
