"""A package for each protocol. `registry` lists them for the core."""
