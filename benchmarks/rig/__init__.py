"""What the live benchmarks share: the site under test, its baselines, and the load."""
