"""PFCP is not judged, but the tester's own messages keep to TS 29.244."""

from gtpspec.core.addresses import Datagram
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP
from tests.faults import kit
from tests.simulated import SimulatedNode


def sent(node, kind):
    frames = (frame for frame in node.network.frames if frame.outbound and frame.destination[1] == PFCP)
    return [message for frame in frames if (message := pfcp.read(frame.data)).type == kind]


def test_a_modification_repeats_nothing_that_is_unchanged():
    node = SimulatedNode(role="upf")
    node.run("29.281/7.3.2-3")
    modifications = sent(node, pfcp.MODIFICATION)
    assert modifications
    for kind in (pfcp.DESTINATION_INTERFACE, pfcp.INTERFACE_TYPE):
        assert not any(pfcp.first(request, kind) for request in modifications)


def test_a_request_about_an_unknown_session_is_refused():
    def report(node, got):
        if pfcp.read(got.data).type == pfcp.ESTABLISHMENT:
            request = pfcp.message(pfcp.REPORT, got.data[14], pfcp.ie(pfcp.REPORT_TYPE, b"\1"), seid=77)
            node.transmit(Datagram(got.local, got.source, request.encode()))

    node = SimulatedNode(kit.also(kit.on(plane=PFCP), report), role="upf")
    node.run("29.281/5.2.2.7-1")
    assert {response.cause for response in sent(node, pfcp.REPORT + 1) if not response.teid} == {pfcp.UNKNOWN_SESSION}
