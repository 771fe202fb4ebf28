"""How the tester deals with each kind of node."""
