"""Sender rules: what can be said of a node from its packets alone. Live runs and audits share them."""
