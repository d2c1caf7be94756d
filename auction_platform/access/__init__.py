"""Who may come in: signing in, the second factor, tokens, the console's door and the access record."""
