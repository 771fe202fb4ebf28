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


# The stored runs of d0970aa: the role, the faults, and what is selected beside their requirements.
LATER_RUNS = {
    "ggsn": ("ggsn", FAULTS, ()),
    "pgw": (
        "pgw",
        {"29.274/7.7.2-1": "is silent about later versions", "29.274/7.7.6-1": "takes a missing RAT Type for E-UTRAN"},
        (),
    ),
    # A failing prerequisite leaves checks inconclusive, and the baseline waives those too.
    "blocked": ("ggsn", {"29.060/7.3.3-1": "keeps the old downlink TEID"}, ("29.060/7.3.3",)),
}


def later_node(name):
    role, faults, _ = LATER_RUNS[name]
    tampers = (tamper for requirement, fault in faults.items() for tamper in seeded(requirement, fault))
    return served(*tampers, role=role, versions=(2,) if role == "pgw" else (1,))


def later_arguments(name):
    role, faults, more = LATER_RUNS[name]
    return ["--role", role, *faults, *more]
