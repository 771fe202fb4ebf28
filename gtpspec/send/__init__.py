"""`gtpspec send`: one message, and what the node says to it."""
