from . import record, tokens, users

__all__ = ["record", "tokens", "users"]
