"""Tests and edits for messages of version 2, to go with those of the main kit."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.reference.v2_node import Rejection
from tests.faults import kit

pgw = kit.faults_of(role="pgw")
sgw = kit.faults_of(role="sgw")


def v2(*kinds, **more):
    test = kit.control(*kinds, **more)
    return lambda packet: packet.message.FAMILY == "GTPv2" and test(packet)


def _lists(packet, inside):
    return packet.message.bearers if inside else [packet.message.ies]


def has(kind, instance=0, inside=False):
    return lambda packet: any(elements.pick(ies, kind, instance) for ies in _lists(packet, inside))


def strip(kind, instance=0, inside=False):
    def edit(packet):
        for ies in _lists(packet, inside):
            ies[:] = [ie for ie in ies if (ie.type, ie.instance) != (kind, instance)]

    return edit


def changed(kind, change, instance=0, inside=False):
    """change(value) gives the new value of an IE that is there."""

    def edit(packet):
        for ies in _lists(packet, inside):
            if (element := elements.pick(ies, kind, instance)) and element.value:
                element.value = change(element.value)

    return edit


def put(kind, value, instance=0, inside=False):
    def edit(packet):
        octets = value(packet) if callable(value) else bytes.fromhex(value)
        for ies in _lists(packet, inside):
            if element := elements.pick(ies, kind, instance):
                element.value = octets
            else:
                ies.append(IE(kind, octets, instance=instance))

    return edit


def recause(old, new, *kinds):
    return kit.sends(v2(*kinds, cause=old), changed(elements.CAUSE, lambda value: bytes([new]) + value[1:]))


def rejects(test, cause, offending=None):
    return kit.intercepts(test, lambda node, got, _: node.reject(got, Rejection(cause, offending)))


def replies_v2(test, kind, cause=None):
    """The node answers what it should have dropped."""

    def action(node, got, _):
        ies = [elements.cause_ie(cause)] if cause else []
        node.send(new_message(kind, 0, got.message.seq, ies), got.local, got.source)

    return kit.intercepts(test, action)


def is_triggered(packet):
    return packet.message.seq >= 0x800000
