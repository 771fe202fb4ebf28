"""The tester: its sockets, probes and waits, what it has learned of the node, and its seam to the roles."""
