"""Speed and memory, each beside a baseline in the same run. `make bench ARGS=clearing` runs one module."""
