"""Members, their accounts and users, from one spreadsheet."""
