"""Valid values that both the tester and the reference gateways have to send."""

AMBR = (51_234).to_bytes(4) + (98_765).to_bytes(4)  # kbit/s up and down
LOWER_AMBR = (41_234).to_bytes(4) + (88_765).to_bytes(4)
DEFAULT_QOS = bytes([0x65, 9]) + bytes(20)  # priority level 9, QCI 9
DEDICATED_QOS = bytes([0x61, 8]) + bytes(20)  # priority level 8, QCI 8
FLOW_QOS = DEDICATED_QOS[1:]
