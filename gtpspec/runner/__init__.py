"""A run from start to finish: what to test, how often, and what it all comes to."""
