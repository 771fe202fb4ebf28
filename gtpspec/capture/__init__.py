"""Capture files: the evidence that we write, and whatever people bring."""
