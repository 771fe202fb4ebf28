"""The part of replay.py that sends, waits and judges. It is copied into that script, like the reader."""

from __future__ import annotations

import argparse
import contextlib
import ipaddress
import random
import re
import select
import socket
import time
from collections.abc import Callable, Sequence

from gtpspec.extract.reader import ECHO_REQUEST, G_PDU, Packet, with_checksums

MENDED, FAULTY, CANNOT_TELL = 0, 1, 3
PORTS = (2123, 2152, 3386)


class Verdict(Exception):
    """Ends the replay, with an exit status and the reason for it."""


class Peer:
    """Plays the node's peers. A message is written in hex, with {name} for what differs from run to run."""

    def __init__(self, node: str, user: str, addresses: Sequence[str], ping: str, wait: float) -> None:
        named = {"node": node, "user": user or node, **{f"local{n}": one for n, one in enumerate(addresses, 1)}}
        self.values = {name: ipaddress.ip_address(one).packed for name, one in {**named, "ping": ping}.items()}
        self.addresses, self.wait, self.seq = addresses, wait, random.randrange(1, 60000)
        self.sockets: dict[tuple[str, int], socket.socket] = {}
        self.sent: list[Packet] = []
        self.heard: list[Packet] = []
        self.unread: list[Packet] = []
        self.requests: dict[str, Packet] = {}  # the node's, by the name of their sequence number
        self.sessions: list[tuple[Packet, str, str]] = []  # each request for one, its subscriber, and its Delete
        self.answers: dict[int, str] = {}  # to the requests that the node may pass on, by their type
        self.probes: list[tuple[str, str, str]] = []  # Echo Requests
        self.plain_case: Callable[[Peer], None] | None = None
        self.counters: list[bytes] | None = None
        self.is_set_up, self.is_answering, self.difference, self.watched_from = False, False, "", 0
        self.rests_on_silence = False  # which a lost packet would explain as well

    # Sending and receiving.

    def fill(self, text: str) -> bytes:
        for name in re.findall(r"{(seq\d*)}", text):
            if name == "seq" or name not in self.values:
                self.seq += 1
                self.values[name] = self.seq.to_bytes(2, "big")
        return bytes.fromhex(re.sub(r"{(\w+)}", lambda found: self.values[found[1]].hex(), text))

    def place(self, text: str) -> tuple[str, int]:
        if text in self.requests:
            return self.requests[text].source
        name, _, port = text.partition(":")
        return str(ipaddress.ip_address(self.values[name])), int(port)

    def socket_at(self, place: tuple[str, int]) -> socket.socket:
        """Any port but GTP's own stands for one that the system picks."""
        if place not in self.sockets:
            opened = socket.socket(socket.AF_INET6 if ":" in place[0] else socket.AF_INET, socket.SOCK_DGRAM)
            opened.bind((place[0], place[1] if place[1] in PORTS else 0))
            self.sockets[place] = opened
        return self.sockets[place]

    def transmit(self, title: str, through: socket.socket, to: tuple[str, int], data: bytes) -> Packet:
        print(f"-> {title}")
        through.sendto(data, to)
        self.sent.append(Packet(data or b"\xff", through.getsockname()[:2], to))
        return self.sent[-1]

    def send(
        self, title: str, source: str, to: str, text: str, inner: int = 0, was: dict[str, str] | None = None
    ) -> Packet | None:
        """A user's packet starts at octet `inner`. Its checksums hold for the values in `was`."""
        try:
            data, through, place = self.fill(text), self.socket_at(self.place(source)), self.place(to)
        except KeyError:
            self.differs(f"the node has not given what is needed for: {title}")
            return None
        if was:
            recorded = re.sub(r"{(\w+)}", lambda found: was.get(found[1], found[0]), text)
            data = with_checksums(data, self.fill(recorded), inner)
        return self.transmit(title, through, place, data)

    def listen(self, seconds: float, wanted: Callable[[Packet], object] = lambda packet: False) -> Packet | None:
        deadline = time.monotonic() + seconds
        while not (found := next(filter(wanted, self.unread), None)) and time.monotonic() < deadline:
            for ready in select.select(list(self.sockets.values()), [], [], 0.02)[0]:
                data, source = ready.recvfrom(65535)
                self.take(Packet(data or b"\xff", source[:2], ready.getsockname()[:2]), ready)
        if found:
            self.unread.remove(found)
        return found

    def wait_for(self, wanted: Callable[[Packet], object]) -> Packet | None:
        got = self.listen(self.wait, wanted)
        self.rests_on_silence |= got is None
        return got

    def take(self, packet: Packet, through: socket.socket) -> None:
        print(f"<- {packet}")
        self.heard.append(packet)
        if len(packet["user address"]) == len(self.values["node"]) and (packet.accepted or packet.cause is None):
            self.values["user"] = packet["user address"]
        if self.is_answering and packet.type in self.answers:
            self.respond(packet, through)
        self.unread.append(packet)

    def respond(self, request: Packet, through: socket.socket) -> None:
        teid = request["control TEID"] or self.partner_of(request["TEID"])
        self.values.update(their_teid=teid, their_seq=request["seq"])
        self.transmit("the far peer's answer", through, request.source, self.fill(self.answers[request.type]))

    def partner_of(self, teid: bytes) -> bytes:
        """The node's control TEID in the request that we have answered with this one."""
        answers = [(one.type - 1, one["seq"]) for one in self.sent if one["control TEID"] == teid]
        asked = (one for one in reversed(self.heard) if (one.type, one["seq"]) in answers)
        return next(filter(None, (one["control TEID"] for one in asked)), bytes(len(teid)))

    def response_to(self, request: Packet) -> Packet | None:
        return next((one for one in self.heard if (one.type, one["seq"]) == (request.type + 1, request["seq"])), None)

    def find(self, kind: int, seq: str = "", holds: str = "") -> Packet | None:
        """A message of this type, with this sequence number and these octets in it."""
        number, octets = self.fill(seq), self.fill(holds)
        return self.wait_for(lambda got: got.type == kind and got["seq"].endswith(number) and octets in got.data)

    def receive(
        self, title: str, kind: int, seq: str = "", holds: str = "", accepted: bool | None = None, **learn: str
    ) -> None:
        """`learn` says which field gives each {name} its value."""
        got = self.find(kind, seq, holds)
        if got is None or got.accepted != accepted:
            self.differs(f"expected {title}, got {got or 'nothing'}")
            return
        for name, field in learn.items():
            if got[field]:
                self.values[name] = got[field]
            if field == "seq":
                self.requests[name] = got

    def answer(self, kind: int, text: str) -> None:
        self.answers[kind] = text

    def differs(self, how: str) -> None:
        if not self.is_set_up:
            raise Verdict(CANNOT_TELL, f"the set-up has failed: {how}")
        self.difference = self.difference or how

    def start(self) -> None:
        if self.plain_case:
            self.plain_case(self)
        self.counters = self.restart_counters() if self.probes else []
        if self.counters is None:
            raise Verdict(CANNOT_TELL, "the node does not answer (--user names a user plane at another address)")

    def begin(self) -> None:
        """Up to here the node had to do as recorded. From here on, a mended one may do otherwise."""
        self.is_set_up = True

    def watch(self) -> None:
        """Only what comes from here on can show the fault."""
        self.listen(0.1)
        self.unread.clear()
        self.watched_from = len(self.sent)

    @property
    def trigger(self) -> Packet:
        return self.sent[self.watched_from]

    # Sessions and signs of life.

    def opens(self, request: Packet | None, subscriber: str, delete: str) -> None:
        if request:
            self.sessions.append((request, subscriber, delete))

    def clean_up(self) -> None:
        self.is_answering, made = True, {}
        for got in self.heard[:]:  # or the node would go on retransmitting it
            is_answered = any((one.type, one["seq"]) == (got.type + 1, got["seq"]) for one in self.sent)
            if got.type in self.answers and not is_answered and got.to in self.sockets:
                self.respond(got, self.sockets[got.to])
                self.listen(0.2)
        for request, subscriber, delete in self.sessions:  # a session replaces an earlier one of the same bearer
            if (response := self.response_to(request)) and response.accepted:
                made[subscriber, delete] = (request, response["control TEID"] or request["TEID"])
        teids = [teid for _, teid in made.values()]
        for (_, delete), (request, teid) in made.items():
            self.values["teid"] = teid
            message = Packet(self.fill(delete))
            if teids.count(teid) > 1 or not self.has_had_effect(message, since=request):
                through = self.socket_at((request.source[0], request.to[1]))
                self.transmit("Delete, to clean up", through, request.to, message.data)
                self.find(message.type + 1, message["seq"].hex())
        self.sessions, self.unread, self.is_answering = [], [], False

    def has_had_effect(self, delete: Packet, since: Packet) -> bool:
        """A second Delete has an unknown TEID, which some nodes do not survive."""
        later = self.sent[self.sent.index(since) :]
        alike = (one for one in later if all(one[key] == delete[key] for key in ("TEID", "TID")))
        return any((got := self.response_to(one)) and got.accepted for one in alike if one.type == delete.type)

    def passes(self, case: Callable[[Peer], None]) -> bool:
        self.listen(0.2)
        self.clean_up()  # so that nothing of an earlier session is taken for part of this one
        self.values = {name: value for name, value in self.values.items() if not name.startswith("seq")}
        self.is_set_up = False
        try:
            case(self)
        except Verdict:
            return False
        return True

    def restart_counters(self) -> list[bytes] | None:
        """None if the node does not answer. One that ignores Echo Requests shows by the plain case that it lives."""
        if self.plain_case and not self.probes and not any(map(self.passes, [self.plain_case] * 2)):
            return None
        counters = []
        for probe in self.probes:
            tries = (self.send("Echo Request", *probe) for _ in range(3))
            got = next(filter(None, (self.find(ECHO_REQUEST + 1, one["seq"].hex()) for one in tries if one)), None)
            if got is None:
                return None
            counters.append(got["Recovery"])
        return counters

    # The kinds of fault. Each says whether the fault is there.

    def goes_down(self) -> bool:
        self.is_answering = self.rests_on_silence = True
        self.listen(self.wait)
        if self.restart_counters() == self.counters:
            self.clean_up()
            self.listen(self.wait / 2)
            if self.restart_counters() == self.counters:
                return False
        self.sessions = []
        raise Verdict(FAULTY, "the node has stopped answering, or has restarted")

    def stays_silent(
        self, owed: Sequence[int], usual: Sequence[str] = (), causes: Sequence[int] = (), holds: str = ""
    ) -> bool:
        """`owed` are the types that will do, if not any. `usual` is what the faulty node sends too."""

        def is_news(got: Packet) -> bool:
            is_other_traffic = got.type == G_PDU and self.fill(holds) not in got.data
            return got.kind not in usual and got.type != ECHO_REQUEST and not is_other_traffic and not self.is_old(got)

        self.is_answering = True
        got = self.wait_for(lambda got: is_news(got) and (got.type in owed or not owed))
        other = got or self.listen(0, is_news)
        if other and (not got or (causes and got.cause not in causes)):
            raise Verdict(CANNOT_TELL, f"the node is no longer silent, but this is not what is expected: {other}")
        return got is None

    def is_old(self, got: Packet) -> bool:
        """Whether it is a request that the node retransmits, perhaps from an earlier replay."""
        is_foreign = any(got["TEID"]) and not any(got["TEID"] in one.data for one in self.sent)
        is_copy = any(one.data == got.data for one in self.heard[: self.heard.index(got)])
        return got.type in self.answers and (is_foreign or is_copy)

    def still_sends(self, kind: int, seq: str = "", holds: str = "", accepted: bool | None = None) -> bool:
        got = self.find(kind, seq, holds)
        if got and got.accepted != accepted:
            raise Verdict(CANNOT_TELL, f"the message still comes, but not as reported: {got}")
        return got is not None

    def has_cause(self, kind: int, wrong: int, right: Sequence[int], seq: str = "") -> bool:
        self.is_answering = True
        got = self.find(kind, seq)
        if got is None or got.cause not in (wrong, *right):
            raise Verdict(CANNOT_TELL, f"this is neither what was reported nor what is expected: {got or 'nothing'}")
        return got.cause == wrong

    def suspect(self, kind: int, seq: str = "", holds: str = "", accepted: bool | None = None) -> Packet:
        """The message that had the fault. A node may be mended by refusing what led to it."""
        self.is_answering = True
        got = self.find(kind, seq, holds)
        if got and got.accepted == accepted:
            return got
        if (got := got or self.listen(0, lambda got: got.accepted is False)) and not self.difference:
            raise Verdict(MENDED, f"the faulty message no longer comes; in its place: {got}")
        raise Verdict(CANNOT_TELL, self.difference or "the message that had the fault has not come")


def own_addresses(node: str, recorded: Sequence[str], given: Sequence[str]) -> list[str]:
    """On loopback, any that are free. Elsewhere, the one that leads to the node."""
    found, family = list(given), socket.AF_INET6 if ":" in node else socket.AF_INET
    spare = [*(one for one in recorded if one.startswith("127.")), *(f"127.0.0.{n}" for n in range(101, 200))]
    for address in spare if node.startswith("127.") else []:
        with socket.socket(family, socket.SOCK_DGRAM) as trial, contextlib.suppress(OSError):
            trial.bind((address, PORTS[1]))
            found += [address] if address not in (node, *found) else []
    if not found:
        with socket.socket(family, socket.SOCK_DGRAM) as trial:
            trial.connect((node, PORTS[0]))
            found.append(trial.getsockname()[0])
    if len(found) < len(recorded) or any((":" in one) != (":" in recorded[0]) for one in (node, *found)):
        raise Verdict(CANNOT_TELL, f"this needs the node and {len(recorded)} --local at addresses like {recorded[0]}")
    return found[: len(recorded)]


def judge(peer: Peer, replay: Callable[[Peer], bool], ports: Sequence[int]) -> tuple[int, str]:
    try:
        for place in [(address, port) for address in peer.addresses for port in ports]:
            peer.socket_at(place)
        is_faulty = replay(peer)
        if peer.restart_counters() != peer.counters:
            return CANNOT_TELL, "the node has stopped answering or has restarted, which is not the reported fault"
        if is_faulty and peer.difference:
            return CANNOT_TELL, f"the node has taken another course: {peer.difference}"
        return (FAULTY, "the node does as reported") if is_faulty else (MENDED, "the node no longer does as reported")
    finally:
        peer.clean_up()
        for opened in peer.sockets.values():
            opened.close()


def main(replay: Callable[[Peer], bool], recorded: Sequence[str], ports: Sequence[int], ping: str, wait: float) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    address = ipaddress.ip_address
    parser.add_argument("node", metavar="ADDR", type=address, help="the node's IP address")
    parser.add_argument("--local", type=address, action="append", default=[], help="an address to send from")
    parser.add_argument("--user", type=address, help="the node's user plane, until a session names it")
    parser.add_argument("--ping", type=ipaddress.IPv4Address, default=ping, help=f"a host behind the node ({ping})")
    parser.add_argument("--wait", type=float, default=wait, help=f"seconds to wait for a reply ({wait})")
    given = parser.parse_args()
    try:
        addresses = own_addresses(str(given.node), recorded, [str(one) for one in given.local])
        first, second = (
            Peer(str(given.node), str(given.user or ""), addresses, str(given.ping), given.wait) for _ in range(2)
        )
        status, reason = judge(first, replay, ports)
        if status != CANNOT_TELL and first.rests_on_silence:
            print("Once more, since a packet may have been lost.")
            if judge(second, replay, ports)[0] != status:
                status, reason = CANNOT_TELL, "two replays disagree, as when a packet is lost"
    except Verdict as verdict:
        status, reason = verdict.args
    except Exception as error:  # Python's own status for it would be that of the fault
        status, reason = CANNOT_TELL, f"{type(error).__name__}: {error}"
    print({MENDED: "MENDED:", FAULTY: "FAULT:", CANNOT_TELL: "CANNOT TELL:"}[status], reason)
    return status
