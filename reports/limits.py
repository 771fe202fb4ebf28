"""The suite's limits, and the results that each bears on. `make docs` writes docs/limits.md from this."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from gtpspec.config.roles import roles_tagged
from gtpspec.config.settings import LATEST_RELEASE
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import SKIPPED, Result
from gtpspec.core.results.roles import split

Condition = Callable[[Result], object]


class Limit(NamedTuple):
    """One thing that the suite cannot show."""

    text: str  # Markdown
    bears_on: Condition
    in_report: str = ""  # where a report's reader needs other words than the manual's


def _always(result: Result) -> bool:
    return True


def _never(result: Result) -> bool:
    """It concerns whoever sets up a run, and no verdict."""
    return False


def _run(result: Result) -> bool:
    return result.mode == "run"


def _audit(result: Result) -> bool:
    return result.mode == "audit"


def _capture(result: Result) -> bool:
    return _audit(result) and not result.is_served


def _role(*roles: str) -> Condition:
    return lambda result: result.node.get("role") in roles


def _setting(result: Result, key: str) -> Any:
    return result.settings.get(key)


def _has_gtpv2(result: Result) -> bool:
    return _audit(result) or result.node.get("role") in roles_tagged("gateway")


def _leaves_open(name: str) -> Condition:
    return lambda result: _run(result) and any(r.id == name and r.verdict == "not-tested" for r in result.requirements)


LIMITS = {
    "What is not tested": [
        Limit("PFCP. It is only the means of setting up a UPF's tunnels.", _always),
        Limit(
            "Of a gNB or eNB: NGAP, S1AP and the radio; sessions with several QoS flows or IPv6; dual connectivity, "
            "and the target's part in a handover.",
            _role("gnb", "enb"),
        ),
        Limit(
            "Of an MME: S1AP, NAS and S6a, and so what it tells the mobile; a change of SGW, S1 handover, tracking "
            "area update and ISR; its Commands.",
            _role("mme"),
        ),
        Limit(
            "Of TS 29.274, any node but a PGW, SGW or MME, and on those:\n"
            "  - context transfer between MMEs and SGSNs, and forwarding to an RNC, an SGSN or CDMA2000;\n"
            "  - S2a and S4, IP flow mobility, and emergency, non-IP and CIoT sessions;\n"
            "  - trace, MBMS, partial failures and restoration, and load and overload control;\n"
            "  - throttled paging, and faults in a piggybacked pair.",
            _has_gtpv2,
        ),
        Limit(
            "A handover between WLAN and LTE where the PGW has S2b and S5 at different addresses. The rules do not "
            "cover TS 23.402, and those that depend on it only warn.",
            _role("pgw"),
        ),
        Limit(
            "MBMS, RAN information relay and SRNS context transfer, and a relocation that succeeds. "
            "These need a radio network or a multicast source behind the node.",
            lambda result: _audit(result) or _role("ggsn", "sgsn", "relay")(result),
        ),
        Limit(
            "Rules that cannot be seen on the wire, such as logging. [Coverage](coverage.md) lists each with the "
            "reason.",
            _always,
            "Rules that cannot be seen on the wire, such as logging. Their verdict is not-tested.",
        ),
        Limit("Throughput and latency. A load test shows only that many contexts can be active at once.", _run),
        Limit(
            "Security, beyond the cases of TS 33.117, TS 33.250 and TS 33.513 that show over GTP. The suite is no "
            "fuzzer.",
            _always,
        ),
        Limit("User packets of a mobile whose address is left to DHCP.", _role("ggsn", "pgw")),
    ],
    "How sure the rules are": [
        Limit(
            "The rules are restated from the editions that [the coverage page](coverage.md) names, with each rule's "
            "basis. Of TS 23.060 and TS 23.401 they follow the text, not the tables and drawings.",
            _always,
            "The rules are restated from the editions that this report names, and each finding gives its rule's basis. "
            "Of TS 23.060 and TS 23.401 they follow the text, not the tables and drawings.",
        ),
        Limit(
            "Some rules of GSM 09.60 rest on second-hand sources.",
            lambda result: any(r.spec == "09.60" and r.verdict not in SKIPPED for r in result.requirements),
        ),
        Limit(
            "TS 32.295 (GTP') was not at hand. Its rules and clause numbers come second-hand, from vendors' manuals "
            "and implementations. A node fails only by what TS 29.060 says of GTP', or by a format on which "
            "independent sources agree, or by a crash. All else warns.",
            lambda result: any(r.spec == "32.295" and r.verdict not in SKIPPED for r in result.requirements),
        ),
        Limit(
            "The release from which a rule applies comes from the standard's change history, not from its older "
            "editions. For some rules it is an estimate, among them 29.060/7.3.1-21, "
            "29.060/7.3.5-7, 29.060/11.1.2-3, 29.281/5.2.1-3, 24.008/6.1.3-7 and 29.061/8A-1.",
            lambda result: result.node.get("release") != LATEST_RELEASE,
        ),
        Limit(
            "No standards engineer has reviewed the features. They, and the triage of real nodes' findings, are the "
            "work of a model.",
            _always,
            "No standards engineer has reviewed the rules. An AI model restated them from the standards.",
        ),
    ],
    "What a run cannot see": [
        Limit(
            "A response that comes after the reply timeout (`reply-wait`) counts as missing. One that the node must "
            "not send may go unnoticed if it comes after half of that time.",
            _run,
        ),
        Limit(
            "On a path that loses packets, a node that is silent only sometimes cannot be told from the path, and "
            "passes.",
            _run,
        ),
        Limit("An effect, such as the end of a context, must show within half of the reply timeout.", _run),
        Limit(
            "Delivery of user packets to and from the network behind the node is seen by ping alone, over ICMP or UDP "
            "echo. Other downlink packets are tested only where the node lets one mobile reach another.",
            lambda result: _setting(result, "ping") or _setting(result, "ping6"),
        ),
        Limit(
            "A CGF's billing is seen only through the command that lists its records, and only up to a later record. "
            "What the records hold after conversion is not checked, nor is failover between two gateways.",
            _role("cgf"),
        ),
        Limit(
            "Without a host to ping behind the node, no effect on user traffic is seen, and a pass rests on the "
            "node's answers.",
            lambda result: _role("ggsn", "pgw", "user-plane", "upf")(result) and not _setting(result, "ping"),
        ),
        Limit(
            "Where a ping is the only probe of a user plane, a ping host that goes away looks like a lost node.",
            lambda result: _role("user-plane", "upf")(result) and _setting(result, "ping"),
        ),
        Limit(
            "NAT that passes everything on to the tester, but changes its address, is not noticed: pings then go "
            "unanswered.",
            lambda result: _setting(result, "ping") and not _setting(result, "direct"),
        ),
        Limit(
            "A node that returns APN-AMBR or Evolved ARP in no response may lack the feature or break the rule. "
            "29.060/7.3.2-16 is then `not-tested` until the capability is declared.",
            _leaves_open("29.060/7.3.2-16"),
        ),
        Limit(
            "A node that crashes later than half of the reply timeout after a message, or only of several scenarios "
            "together, gets no finding. The run records the incident, and does not pass.",
            _run,
        ),
        Limit(
            "A node that crashes, and is back within the reply timeout with its old restart counter, looks like a path "
            "that has lost packets.",
            _run,
        ),
        Limit(
            "Most rows of the sweep share a message, in which one IE may keep a node from reading another. "
            "`--in-flight 1` sends each alone.",
            lambda result: any(scenario.code == Code.SHARED_MESSAGE for scenario in result.scenarios),
            "The sweep of IEs tries several IEs in one message, where one may keep a node from reading another.",
        ),
        Limit(
            "A rate limit that spares Echo Requests cannot be measured, and may draw findings: set `--rate`.",
            _run,
            "A rate limit that spares Echo Requests cannot be measured, and what it drops may draw findings.",
        ),
        Limit(
            "Echo Requests under one sequence number count as retransmissions, so a node that never changes it is not "
            "held to the 60 s between them.",
            _always,
        ),
        Limit(
            "`t3` and `n3` hold for every procedure. Where a node has other values for some, run those scenarios by "
            "themselves.",
            lambda result: _setting(result, "t3") or _setting(result, "n3"),
            "One value each of T3-RESPONSE and N3-REQUESTS is taken to hold for every procedure.",
        ),
        Limit(
            "What a UPF, SGSN or MME does as a sender is seen only as far as the tester can prompt it to send.",
            _role("upf", "sgsn", "mme"),
        ),
    ],
    "What an audit cannot see": [
        Limit(
            "An audit sends nothing. It judges the messages that the capture holds, and a rule whose situation does "
            "not occur there is `not-tested`.",
            _capture,
        ),
        Limit(
            "When gtpspec serves a peer, it answers as a correct node would and provokes no fault. A rule whose "
            "situation the peer does not bring about is `not-tested`.",
            lambda result: result.is_served,
        ),
        Limit("Tunnels around GTP are opened up to 8 deep. The user payload of a G-PDU is never opened.", _capture),
        Limit("Audits do not judge checksums.", _audit),
    ],
    "The tester": [
        Limit(
            "Grouped IEs of GTPv2-C are read four deep. The contents of a group inside four others are not judged.",
            _has_gtpv2,
        ),
        Limit("It is tested on Linux only. The adapters for real nodes need network namespaces.", _never),
        Limit(
            "It must hold the well-known ports on its address, so two runs against real nodes need two addresses.",
            _never,
        ),
        Limit(
            "Workers over ssh are untested: only workers in a second clone on the same machine are known to work. "
            "Ctrl-C does not reach a worker on another host.",
            _never,
        ),
        Limit(
            "The node must reach the tester's own address. Behind NAT, checks that need user packets or notices are "
            "`inconclusive`.",
            _never,
        ),
        Limit("Sending outer fragments over loopback needs root or `CAP_NET_RAW`.", _never),
        Limit(
            "Hearing GTP-U that has a wrong UDP checksum needs root or `CAP_NET_RAW`, and IPv4.",
            _run,
            "GTP-U with a wrong UDP checksum is seen only over IPv4, and only by a tester that may open raw sockets.",
        ),
        Limit(
            "The PDF's fonts cover Latin, Greek, Cyrillic, Georgian, Arabic, Hebrew, Devanagari, Thai, Chinese, "
            "Japanese and Korean. Han characters take their Traditional Chinese forms where regions differ. Other "
            "scripts and most emoji are shown as escape codes, with a warning.",
            _never,
        ),
    ],
}


def bearing_on(result: Result) -> dict[str, list[str]]:
    """The limits of this result as plain text, by topic."""
    parts = split(result)
    found = {
        topic: [limit.in_report or _plain(limit.text) for limit in limits if any(map(limit.bears_on, parts))]
        for topic, limits in LIMITS.items()
    }
    return {topic: texts for topic, texts in found.items() if texts}


def _plain(markdown: str) -> str:
    return re.sub(r"\n +- ", " ", markdown).replace("`", "")
