"""What GTP versions 0 and 1 share: TV and TLV elements, most type numbers, causes and many sender rules."""
