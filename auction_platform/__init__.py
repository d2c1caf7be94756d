"""An auction platform for electricity futures."""

from .moved import keep_old_paths

keep_old_paths()
