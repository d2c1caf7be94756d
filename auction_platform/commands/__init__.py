"""What each of the command's verbs does."""


class UsageError(Exception):
    """Bad usage or unreadable input. The text names the place and the cause."""
