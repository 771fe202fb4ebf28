"""The well-known ports."""

CONTROL = 2123
USER = 2152
V0 = PRIME = 3386
PFCP = 8805
