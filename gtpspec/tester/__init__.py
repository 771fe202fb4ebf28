"""What roles work with: the bench that a run shares, and the stage of one attempt."""
