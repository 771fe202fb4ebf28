"""What a scenario works with: the bench that a run shares, and the world of one attempt."""
