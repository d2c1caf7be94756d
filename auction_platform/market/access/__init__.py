"""Getting in: passwords, links, the second factor, sessions and tokens."""
