"""The node that the stored run, audit and baselines describe. Changing it would make them describe another."""

from tests.faults import kit
from tests.support import seeded, served

FAULTS = {
    # Found by scenarios.
    "29.060/6-9": "wrong cause for a required header",
    "29.060/7.3.2-10": "wrong cause for an unknown PDP type",
    "29.060/7.7.30-2": "APN is case-sensitive",
    "29.060/11.1.1-1": "version 7 is not answered",
    "29.060/11.1.5-1": "makes up a missing QoS",
    "29.060/11.1.9-1": "refuses an unknown TLV",
    "29.281/5.1-10": "drops a G-PDU with the spare bit",
    # Found by sender rules, and so by an audit too.
    "29.060/6-2": "spare bit set",
    "29.060/7.3.2-3": "acceptance without Reordering Required",
    "29.060/8.2-2": "Echo Response repeats the TEID",
    "29.060/8.2-4": "rejections go to TEID 0",
    "29.281/5.1-3": "N-PDU number without PN",
    "29.281/7.2.2-1": "real counter in Recovery",
}
# The matrix has this fault for every unknown type. The stored node had it for two.
ANSWERS_TWO_TYPES = kit.replies(kit.control(8, 239), cause=200)
CLAUSES = (*FAULTS, "29.060/11.1.3-1")


def faulty_node():
    tampers = (tamper for requirement, name in FAULTS.items() for tamper in seeded(requirement, name))
    return served(*tampers, ANSWERS_TWO_TYPES)
