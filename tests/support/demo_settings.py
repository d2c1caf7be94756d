"""The real settings with cheap passwords, since hashing them is half the work of starting a demo."""

from django.contrib.auth.hashers import Argon2PasswordHasher

from auction_platform.settings import *  # noqa: F403


class CheapHasher(Argon2PasswordHasher):
    time_cost, memory_cost, parallelism = 1, 8, 1


PASSWORD_HASHERS = [f"{__name__}.CheapHasher"]
