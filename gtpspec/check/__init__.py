"""Whether a node can be tested, and what would unlock more. Only valid messages are sent, and nothing is judged."""
