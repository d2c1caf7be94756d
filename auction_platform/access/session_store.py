"""Django's sessions in the database, for cookies that can be a session's key."""

from django.contrib.sessions.backends import db


class SessionStore(db.SessionStore):
    def __init__(self, session_key: str | None = None) -> None:
        super().__init__(self.plausible(session_key))

    @staticmethod
    def plausible(cookie: str | None) -> str | None:
        """A cookie can spell a NUL, which PostgreSQL would answer with an error."""
        return cookie if cookie and cookie.isalnum() else None
