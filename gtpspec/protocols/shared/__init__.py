"""What the protocols share: identifiers, options, filters, user packets and the record of sessions."""
