"""The headings under which --help lists the flags."""

from collections.abc import Collection

_TOPICS = {
    "to begin with": "profile host role apn ping safe quick plan out",
    "the node": "sut name release interface gtp-versions user-host host6 node-addresses tunnel capabilities t3 n3",
    "the tester's addresses": "local second-local local6 direct",
    "subscribers and their requests": "imsi imsis subscribers user password auth request static-address mobile",
    "the mobile of an SGSN or MME": "driver radio hss",
    "what the node serves": "apn-ipv6 apn-ipv4v6 apn-ipv4-only apn-unserved ping6 udp-echo dns dns6 mtu ue-pool "
    "ue-pool6",
    "security checks": "apn-isolated apn-other-network blocked-imsi barred-local address-rest",
    "opt-in tests": "hazards load exhaust-apn advertisement-wait paging-wait",
    "gates and your own scenarios": "baseline strict features",
    "timeouts": "reply-wait start-wait error-indication-wait rest",
    "pace and order": "rate request-limit echo-interval in-flight workers worker-locals shuffle walk-seed",
}
OTHERS = "further flags"


def by_topic(keys: Collection[str]) -> dict[str, list[str]]:
    """Each key once, with the topics that everybody needs first."""
    topics = {topic: [key for key in listed.split() if key in keys] for topic, listed in _TOPICS.items()}
    placed = {key for listed in topics.values() for key in listed}
    topics[OTHERS] = [key for key in keys if key not in placed]
    return {topic: listed for topic, listed in topics.items() if listed}
