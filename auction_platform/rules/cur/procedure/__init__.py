"""The procedure of a CUR auction: each event, and the guard that says whether it may happen now."""
