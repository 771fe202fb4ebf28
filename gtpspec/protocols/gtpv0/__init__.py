"""GTP version 0 (GSM 09.60)."""
