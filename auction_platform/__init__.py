"""An auction platform for electricity futures."""
