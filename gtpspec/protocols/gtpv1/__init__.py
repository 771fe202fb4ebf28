"""The header and IEs that GTPv1-C and GTP-U share."""
