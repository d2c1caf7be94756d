"""The regulations as plain Python: no Django, no I/O, no clock, no floats."""
