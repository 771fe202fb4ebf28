"""The parts of the role cgf, in which the tester sends charging records."""
