"""Verdicts that must not depend on timing, on the way of running, or on a check that cannot fail."""
