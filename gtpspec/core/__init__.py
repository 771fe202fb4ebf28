"""Sockets, transactions, waits, the verdict policy, the catalogue and results. It knows no protocol."""
