"""Faults and legal variants of a charging gateway."""

from functools import partial
from itertools import islice

from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtpprime import messages, tables
from gtpspec.protocols.gtpprime.values import pack_numbers
from tests.faults import kit
from tests.faults.kit import after, crashes, defect, drops, header, intercepts, on, patch, sends, sets, skips

fault = kit.faults_of(role="cgf")
variant = partial(kit.variant, role="cgf")


def transfer(*commands, where=lambda got: True):
    def fits(got):
        return not got.message.defect("version") and (not commands or got.message.command in commands) and where(got)

    return on(tables.TRANSFER, where=fits)


def refuses(test, cause):
    return intercepts(test, lambda node, got, _: node.answer(got, cause))


def accepts(test):
    return refuses(test, 128)


def packet_of(got):
    return got.message.value(tables.RECORD_PACKET)


def has_no_packet(got):
    return packet_of(got) is None


def is_repeat(node, got):
    return (got.source[0], got.message.seq) in node.fulfilled


def on_repeats(action):
    return intercepts(transfer(1), lambda node, got, proceed: action(node, got) if is_repeat(node, got) else proceed())


def loses_at_restart(name):
    return after("restart", lambda node, _: getattr(node, name).clear())


def writes_late(is_due):
    """is_due(records, seconds) says when the open file is closed."""

    def tamper(node):
        node.open_file, opened, bill = [], [0.0], node.bill

        def append(node, _, records):
            opened[0] = opened[0] if node.open_file else node.clock()
            node.open_file += records

        def close_if_due(node, _, now):
            if node.open_file and is_due(len(node.open_file), now - opened[0]):
                bill(node.open_file)
                node.open_file = []

        patch("bill", append)(node)
        after("tick", close_if_due)(node)

    return tamper


def aggregates(header_number, listed=lambda numbers: numbers):
    """Acceptances gather for a moment, and then share a response."""

    def tamper(node):
        waiting, due = {}, [0.0]

        def answer(node, original, got, cause):
            if got.message.type != tables.TRANSFER or cause != 128:
                return original(got, cause)
            due[0] = due[0] if waiting else node.clock() + 0.02
            return waiting.setdefault((got.local, got.source), []).append(got.message)

        def flush(node, _, now):
            while waiting and now >= due[0]:
                ends, requests = waiting.popitem()
                numbers, response = [request.seq for request in requests], messages.response(requests[0])
                response.seq, response.ies[1].value = header_number(numbers), pack_numbers(listed(numbers))
                node.send(response, *ends)

        patch("answer", answer)(node)
        after("tick", flush)(node)

    return tamper


def takes_unknown_numbers(node, _, peer, numbers):
    return [record for number in numbers for record in node.held.pop((peer, number), ())]


def keeps_what_it_takes(node, original, peer, numbers):
    held = dict(node.held)
    records = original(peer, numbers)
    node.held = held
    return records


def knows_senders_by_number_alone(node, original, peer, request):
    is_known = any(seq == request.seq for _, seq in node.fulfilled)
    return 253 if is_known and request.command == tables.SEND else original(peer, request)


def reads_each_segment_alone(node, original, stream):
    yield from original(stream)
    stream.clear()


def reads_one_message_of_a_segment(node, original, stream):
    yield from islice(original(stream), 1)


def keeps_the_first_segment(node, original, stream):
    first = bytes(stream)
    whole = list(original(stream))
    if not whole:
        node.first_segment = first
    elif hasattr(node, "first_segment"):
        stream[:0] = vars(node).pop("first_segment")
    yield from whole


def closes_each_senders_file_by_size(node):
    files, bill = {}, node.bill

    def transfer(node, original, peer, request):
        file = files.setdefault(peer, [])
        node.bill = file.extend
        cause = original(peer, request)
        if len(file) >= 4:
            bill(files.pop(peer))
        return cause

    patch("transfer", transfer)(node)


def stops_taking_records(test):
    def tamper(node):
        stopped = []
        kit.also(test, lambda *_: stopped.append(True))(node)
        refuses(transfer(where=lambda _: stopped and stopped.pop()), 204)(node)

    return tamper


def bills_before_it_checks(node, original, request):
    if request.command not in tables.COMMANDS:
        node.bill(request.records)
    original(request)


def counts_echoes(node, *_):
    node.restart_counter = (node.restart_counter + 1) % 256


# Such a node is found only by a later kind of probe, which on a busy machine comes after the usual start-wait.
FOUND_LATE = {"start-wait": 3}

too_high = defect("version")
only_marks = patch("hold", lambda node, _, name, records: node.bill(records))
late_by_time = writes_late(lambda records, seconds: seconds > 0.05)

fault("32.295/6.1.1-11", "takes any version for its own", sets(latest_version=7))
fault("32.295/6.1.1-11", "drops a request of too high a version", drops(too_high))
fault("32.295/6.1.1-12", "tells version 0 as its latest", sends(on(3), header(version=0, short_flag=True)))
fault(
    "32.295/6.1.1-13",
    "reads IEs from octet 7 of a long header",
    refuses(transfer(where=lambda g: g.message.header_size > 6), 193),
)
fault(
    "32.295/6.1.1-14", "takes a packet from port 3386 for its own", drops(transfer(where=lambda g: g.source[1] == 3386))
)
fault("32.295/6.1.1-15", "takes each TCP segment for a message", patch("take_from_stream", reads_each_segment_alone))
fault("32.295/6.1.1-15", "reads one message of a segment", patch("take_from_stream", reads_one_message_of_a_segment))
fault("32.295/6.1.1-15", "keeps a used segment in its buffer", patch("take_from_stream", keeps_the_first_segment))
fault("32.295/6.1.1-16", "reads past a short header", crashes(defect("short")))
fault("32.295/6.1.1-16", "trusts the Length", crashes(defect("length")))
fault("32.295/6.2.1-11", "answers no Echo", drops(on(1, where=lambda g: not g.message.defects)), **FOUND_LATE)
fault("32.295/6.2.1-12", "keeps its restart counter when it restarts", patch("restart", lambda node, _: node.forget()))
fault("32.295/6.2.1-12", "counts Echo Requests in Recovery", kit.also(on(1), counts_echoes))
fault("32.295/6.2.1-13", "takes an unknown type for Echo", kit.misreads(on(8, 242), header(type=1)))
fault("32.295/6.2.1-14", "looks up the request of a stray response", crashes(on(tables.TRANSFER_RESPONSE)))
fault("32.295/6.2.4-11", "refuses a Private Extension", refuses(on(240, has=elements.PRIVATE_EXTENSION), 193))
fault("32.295/6.2.4-11", "drops a Node Alive with two addresses", drops(on(4, where=lambda g: len(g.message.ies) > 1)))
fault("32.295/6.2.4-12", "copies an address of any length", crashes(on(4, where=kit.ie_is(251, lambda v: len(v) > 16))))
fault("32.295/6.2.4.1-11", "only sends Node Alive, and answers none", drops(on(tables.NODE_ALIVE)))
fault("32.295/6.2.4.3-11", "has no handler for Redirection", crashes(on(tables.REDIRECTION)))
fault("32.295/6.2.4.3-11", "takes a Redirection for its own stop", stops_taking_records(on(tables.REDIRECTION)))
fault("32.295/6.2.4.5-11", "wants the format as an ASCII digit", refuses(transfer(1, 2), 201))
fault("32.295/6.2.4.5-11", "takes every packet for a repeat", refuses(transfer(1, 2), 253))
fault(
    "32.295/6.2.4.5-12", "writes each record to two files", patch("bill", lambda _, bill, records: bill([*records] * 2))
)
fault("32.295/6.2.4.5-13", "loses its open file in a restart", late_by_time, loses_at_restart("open_file"))
fault(
    "32.295/6.2.4.5-13",
    "replays its journal after a restart",
    after("restart", lambda node, _: node.bill([*node.billed][-9:])),
)
fault("32.295/6.2.4.5-14", "drops a repeated packet", on_repeats(lambda *_: None))
fault("32.295/6.2.4.5-15", "bills a repeated packet again", skips("is_repeat", False))
fault("32.295/6.2.4.5-15", "forgets in a restart which packets it has had", loses_at_restart("fulfilled"))
fault("32.295/6.2.4.5-16", "has one list of numbers for all senders", patch("transfer", knows_senders_by_number_alone))
fault("32.295/6.2.4.5-17", "accepts a command with nothing to send", accepts(transfer(1, where=has_no_packet)))
fault("32.295/6.2.4.5.2-11", "accepts any command", accepts(transfer(0, 5, 255)))
fault("32.295/6.2.4.5.2-12", "knows no command 2", refuses(transfer(2), 201))
fault(
    "32.295/6.2.4.5.2-13",
    "releases all that it holds",
    patch("release", lambda node, release, peer, _: release(peer, [n for p, n in node.held if p == peer])),
)
fault(
    "32.295/6.2.4.5.2-13",
    "bills what it is configured to hold",
    after("hold", lambda node, _, name, records: node.bill(records)),
    capabilities={"holding": True},
)
fault("32.295/6.2.4.5.2-14", "holds packets in memory alone", loses_at_restart("held"))
fault(
    "32.295/6.2.4.5.2-15",
    "reads the count of an empty packet",
    crashes(transfer(2, where=lambda g: packet_of(g) == b"")),
)
fault(
    "32.295/6.2.4.5.3-11",
    "expects one record in a packet",
    refuses(transfer(where=lambda g: g.message.records[1:]), 193),
)
fault(
    "32.295/6.2.4.5.3-12",
    "loses the last of several records",
    patch("bill", lambda _, bill, records: bill(records[:-1] or records)),
)
fault("32.295/6.2.4.5.3-12", "takes the count for signed", patch("bill", lambda _, bill, records: bill(records[:127])))
fault(
    "32.295/6.2.4.5.3-13",
    "gives up at a release of 0",
    drops(transfer(where=lambda g: (packet_of(g) or b"")[2:3] == b"\x10")),
)
fault(
    "32.295/6.2.4.5.3-14", "decodes a record of no octets", crashes(transfer(where=lambda g: b"" in g.message.records))
)
fault("32.295/6.2.4.5.4-11", "does not answer a release", drops(transfer(4)))
fault(
    "32.295/6.2.4.5.4-12",
    "takes a release for a cancel",
    patch("release", lambda node, _, *listed: node.cancel(*listed)),
)
fault("32.295/6.2.4.5.4-12", "keeps holding what it has released", patch("take_held", keeps_what_it_takes))
fault("32.295/6.2.4.5.4-13", "passes over numbers that it does not hold", patch("take_held", takes_unknown_numbers))
fault(
    "32.295/6.2.4.5.5-11",
    "takes only one number in a cancel",
    refuses(transfer(3, where=lambda g: g.message.numbers(250)[1:]), 254),
)
fault(
    "32.295/6.2.4.5.5-12",
    "takes a cancel for a release",
    patch("cancel", lambda node, _, *listed: node.release(*listed)),
)
fault(
    "32.295/6.2.4.6-11",
    "lists the number with its octets swapped",
    sends(on(241), kit.setting(253, lambda out: out.message.seq.to_bytes(2, "little"))),
)
fault(
    "32.295/6.2.4.6-11",
    "lists only the last request that a response answers",
    aggregates(lambda n: n[0], lambda n: n[-1:]),
)
fault("32.295/6.2.4.6-12", "bills before it reads the command", patch("check_request", bills_before_it_checks))


def has_only_udp(node):
    if server := getattr(node, "server", None):
        for key in list(server._selector.get_map().values()):
            if key.fileobj not in server._sockets.values():
                server._selector.unregister(key.fileobj).fileobj.close()


def greets_new_ports(node):
    greeted = set()

    def greet(node, got):
        if got.source not in greeted:
            greeted.add(got.source)
            node.send(messages.node_alive(len(greeted), got.local[0]), got.local, got.source)
            node.send(messages.echo(len(greeted) + 1000), got.local, (got.source[0], 3386))

    kit.also(on(1, 240), greet)(node)


def serves_announced_senders(node):
    known = set()
    drops(lambda got: got.source[0] not in known and got.source[0].endswith(".1"))(node)
    intercepts(on(tables.NODE_ALIVE), lambda _, got, proceed: (known.add(got.source[0]), proceed()))(node)


def is_slow_to_store(node):
    waiting = []

    def catch_up(node, _, now):
        while waiting and waiting[0][0] <= now:
            waiting.pop(0)[1]()

    intercepts(transfer(), lambda node, _, proceed: waiting.append((node.clock() + 0.03, proceed)))(node)
    after("tick", catch_up)(node)


def has_no_command(got):
    return got.message.command is None and got.message.records


variant("a CGF answers all in version 2", sends(on(), header(version=2, short_flag=False)))
variant("a CGF has no version 2", sets(latest_version=1), **FOUND_LATE)
variant(
    "a CGF has only the long header of version 0",
    sets(latest_version=0),
    drops(lambda g: g.data[:1] == b"\x0f"),
    **FOUND_LATE,
)
variant("a CGF has only version 2, and only UDP", drops(lambda got: got.message.version < 2), has_only_udp)
variant("a CGF answers several requests under the first one's number", aggregates(lambda numbers: numbers[0]))
variant("a CGF answers several requests under the last one's number", aggregates(lambda numbers: numbers[-1]))
variant("a CGF sends Node Alive and Echo of its own", greets_new_ports)
variant("a CGF serves only a sender that has announced itself", serves_announced_senders, **FOUND_LATE)
variant("a CGF is slow to store", is_slow_to_store)
variant("a CGF only marks duplicates, and refuses to release or cancel", only_marks)
variant(
    "a CGF only marks duplicates, and accepts any release or cancel",
    only_marks,
    accepts(transfer(3, 4, where=lambda g: g.message.ies[1:])),
)
variant("a CGF closes its files by time", late_by_time)
variant("a CGF closes its files by size", writes_late(lambda records, seconds: records >= 4))
variant("a CGF has a file for each sender, closed by size", closes_each_senders_file_by_size)
variant("a CGF gives a repeat cause 253", on_repeats(lambda node, got: node.answer(got, 253)))
variant("a CGF takes 16 records at most", refuses(transfer(where=lambda got: got.message.records[16:]), 199))
variant("a CGF takes records without a command", kit.misreads(transfer(where=has_no_command), kit.adding(126, "01")))
variant("a CGF ignores Redirection", drops(on(tables.REDIRECTION)))
