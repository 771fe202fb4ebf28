"""The pytest plugin: it selects, runs the steps through pytest-bdd, and reports the final verdicts."""
