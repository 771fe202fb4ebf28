"""Counts the IEs that a node was sent, with nothing of gtpspec's: tshark reads the evidence, pycrate has the tables.

    python -m tests.real.ies_received ROLE EVIDENCE.pcapng [ADDRESS ...]

An IE is well formed if it has a value, in a message where none is empty and tshark finds nothing malformed. Only
what tshark's tree shows is counted, so nothing behind an IE at which it gives up.
"""

import re
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache
from io import BytesIO
from typing import NamedTuple
from xml.etree import ElementTree

from pycrate_mobile import TS29060_GTP, TS29274_GTPC, TS29281_GTPU

from tests.support import tshark

V1, V2, USER = "GTPv1-C", "GTPv2-C", "GTP-U"
_TO_A_GGSN = (1, 2, 16, 18, 19, 20, 21, 23, 28, 29, 31, 33, 35, 36, 128)
_TO_AN_SGSN = (1, 2, 17, 18, 19, 20, 21, 22, 27, 30, 31, 32, 34, 37, *range(48, 61), 70, 129)
_TO_A_PGW = (1, 2, 32, 34, 36, 38, 40, 64, 66, 68, 71, 72, 96, 98, 100, 101, 102, 104, 162, 164, 200)
_FROM_A_PGW = (33, 35, 37, 39, 41, 65, 67, 69, 95, 97, 99, 103, 163, 165, 201)
_FOR_AN_SGW_ALONE = (70, 166, 168, 170, 177, 180, 211)
_ON_THE_USER_PLANE = {USER: (1, 2, 26, 31, 254)}  # tshark 4.0 does not take a Tunnel Status for GTP
# The types of message that have IEs and that the standards send to each role, but for those of MBMS.
RECEIVES = {
    "ggsn": {V1: _TO_A_GGSN, **_ON_THE_USER_PLANE},
    "sgsn": {V1: _TO_AN_SGSN, **_ON_THE_USER_PLANE},
    "relay": {V1: (1, 2, *range(16, 22), 31), **_ON_THE_USER_PLANE},
    "pgw": {V2: _TO_A_PGW, **_ON_THE_USER_PLANE},
    "sgw": {V2: (*_TO_A_PGW[:-1], *_FROM_A_PGW, *_FOR_AN_SGW_ALONE), **_ON_THE_USER_PLANE},
    "upf": _ON_THE_USER_PLANE,
    "user-plane": _ON_THE_USER_PLANE,
}
_CAUSE = 2
_V2_GROUPS = (93, 109, 180, 181)  # tshark 4.0 does not look into the others
_EXTENSION_HEADER_LIST = 141  # its length has one octet


class Count(NamedTuple):
    """Of one type of message. An IE is its type and instance, after those of its group; version 1 counts copies."""

    listed: set
    well_formed: set
    empty: set
    without_length: set  # these cannot be empty

    @property
    def missed(self):
        return self.listed - (self.well_formed & (self.empty | self.without_length))


def v2_places(table, group=()):
    """Each IE of one of pycrate's tables, with whether it is mandatory."""
    for key, (coding, _) in {**table.OPT, **table.MAND}.items():
        kind, instance = key if isinstance(key, tuple) else (key, 0)
        if kind == 181 and (156, 0) in coding.MAND:  # in two messages it takes overload for load
            kind = 180
        place = (*group, (kind, instance))
        yield place, key in table.MAND
        if issubclass(coding, TS29274_GTPC.GTPCIEs):
            yield from v2_places(coding, place)


def _numbered(kinds):
    copies = Counter()
    for kind in kinds:
        yield ((kind, copies[kind]),)
        copies[kind] += 1


def _listed(role, protocol, kind):
    if protocol == V2:
        return {place for place, _ in v2_places(TS29274_GTPC.GTPCDispatcher[kind]._GEN[1])}
    if protocol == USER:
        return set(_numbered(element[0].get_val() for element in TS29281_GTPU.GTPUDispatcher[kind]._GEN[1:]))
    ggsn, sgsn = TS29060_GTP.GTPDispatcherGGSN, TS29060_GTP.GTPDispatcherSGSN
    tables = {"ggsn": [ggsn], "sgsn": [sgsn], "relay": [ggsn, sgsn]}[role]
    return {place for table in tables for place in _numbered(one.get_type() for one in table[kind]._GEN[1]._GEN)}


@cache
def _fixed_sizes():
    tables = (message._GEN[1] for message in TS29060_GTP.GTPDispatcherSGSN.values() if len(message._GEN) > 1)
    elements = (element for table in tables for element in table._GEN)
    return {one.get_type(): one[1].get_len() for one in elements if isinstance(one, TS29060_GTP.GTPIETV)}


def _v2_tree(kinds, lengths, instances):
    """Each IE's place and length, from tshark's three lists."""
    headers, group, left = zip(lengths, instances, strict=False), (), 0
    for kind, (length, instance) in zip(kinds, headers, strict=False):
        yield (*(group if left > 0 else ()), (kind, instance)), length
        if left > 0:
            left -= 4 + length
        elif kind in _V2_GROUPS:
            group, left = ((kind, instance),), length
        if kind == _CAUSE and length >= 6:  # these two fields are also those of an offending IE
            next(headers, None)


def _v2_messages(evidence, to_node):
    fields = ("message_type", "ie_type", "ie_len", "instance")
    wanted = f"gtpv2 && !icmp && ({to_node})"
    for *lists, malformed in tshark(evidence, *(f"gtpv2.{f}" for f in fields), "_ws.malformed", display_filter=wanted):
        kinds, *ies = ([int(number) for number in one.split(",") if number] for one in lists)
        if len(kinds) == 1:
            yield V2, kinds[0], list(_v2_tree(*ies)), malformed


def _v1_tree(gtp, data):
    """Each IE's place and length. A branch begins at its IE's type or just behind it, and has no field for that."""
    branches = {int(branch.get("pos", 0)) - int(gtp.get("pos")) for branch in gtp}
    at, kinds, lengths = 12 if data[0] & 7 else 8, [], []
    while data[0] & 4 and at < len(data) and data[at - 1] and data[at]:  # extension headers
        at += 4 * data[at]
    while at < len(data) and branches & {at, at + 1} and (data[at] >= 128 or data[at] in _fixed_sizes()):
        header = 1 if data[at] < 128 else 2 if data[at] == _EXTENSION_HEADER_LIST else 3
        kinds.append(data[at])
        lengths.append(_fixed_sizes()[data[at]] if header == 1 else int.from_bytes(data[at + 1 : at + header]))
        at += header + lengths[-1]
    return zip(_numbered(kinds), lengths, strict=True)


def _v1_messages(evidence, to_node):
    wanted = f"gtp.flags.version == 1 && !(gtp.message == 255) && !icmp && ({to_node})"
    argv = ["tshark", "-n", "-r", evidence, "-Y", wanted, "-T", "pdml", "-j", "udp gtp _ws.malformed"]
    pdml = subprocess.run(argv, capture_output=True, check=True).stdout
    for _, packet in ElementTree.iterparse(BytesIO(re.sub(rb"[^\n -~]", b"?", pdml))):  # it quotes odd octets
        if packet.tag == "packet":
            udp = {field.get("name"): field for field in packet.find("proto[@name='udp']")}
            data = bytes.fromhex(udp["udp.payload"].get("value"))
            is_user = "2152" in (udp["udp.srcport"].get("show"), udp["udp.dstport"].get("show"))
            ies = list(_v1_tree(packet.find("proto[@name='gtp']"), data))
            yield USER if is_user else V1, data[1], ies, packet.find("proto[@name='_ws.malformed']") is not None
            packet.clear()


def _messages_to(addresses, evidence):
    """The protocol, type and IEs of each, and whether tshark finds it malformed."""
    addresses = addresses or ["".join(next(iter(tshark(evidence, "ip.dst", "ipv6.dst", options=("-c", "1")))))]
    to_node = " || ".join(f"{'ipv6' if ':' in address else 'ip'}.dst == {address}" for address in addresses)
    yield from _v2_messages(evidence, to_node)
    yield from _v1_messages(evidence, to_node)


def count(role, evidence, addresses=()):
    """By protocol and type of message. The node's `addresses` default to where the first message goes."""
    well_formed, empty = defaultdict(set), defaultdict(set)
    for protocol, kind, ies, malformed in _messages_to(addresses, evidence):
        without_value = {place for place, length in ies if not length}
        empty[protocol, kind] |= without_value
        if not malformed and not without_value:
            well_formed[protocol, kind].update(place for place, _ in ies)
    counts = {}
    for protocol, kinds in RECEIVES[role].items():
        for kind in kinds:
            listed = _listed(role, protocol, kind)
            fixed = {place for place in listed if protocol != V2 and place[0][0] < 128}
            counts[protocol, kind] = Count(listed, well_formed[protocol, kind], empty[protocol, kind], fixed)
    return counts


def share(counts):
    """Of the listed IEs, those that were sent both well formed and empty."""
    return 1 - sum(len(one.missed) for one in counts.values()) / sum(len(one.listed) for one in counts.values())


def report(counts):
    def named(place, one):
        lacks = "empty" if place in one.well_formed else "well formed" if place in one.empty else "at all"
        return ">".join(f"{kind}/{instance}" for kind, instance in place) + f" {lacks}"

    lines = []
    for (protocol, kind), one in counts.items():
        missed = ", ".join(named(place, one) for place in sorted(one.missed))
        gaps = "never sent" if not one.well_formed and not one.empty else missed and f"not sent: {missed}"
        lines.append(f"{protocol} type {kind}: {len(one.listed) - len(one.missed)} of {len(one.listed)}  {gaps}")
    return "\n".join([*lines, f"{share(counts):.1%} of {sum(len(one.listed) for one in counts.values())} IEs"])


if __name__ == "__main__":
    print(report(count(sys.argv[1], sys.argv[2], sys.argv[3:])))
