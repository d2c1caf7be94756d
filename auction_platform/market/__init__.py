"""Who trades and when: members, users, accounts, the calendar, fees and trades."""
