from . import members, record, tokens, users

__all__ = ["members", "record", "tokens", "users"]
