"""The events of a call auction and their guards. No guard is told an end that has not passed (§5)."""
