"""Checks that more than one of GTPv0, GTPv1-C and GTP-U put under requirements of their own."""
