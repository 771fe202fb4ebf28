"""Judges a capture by the sender rules."""
