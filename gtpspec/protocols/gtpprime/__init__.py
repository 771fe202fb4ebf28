"""GTP' (TS 32.295), which carries charging records from the node that makes them to a charging gateway (CGF)."""
