"""One-line changes to the reference nodes' own code. `python -m tests.mutants` lists those that go unnoticed."""
