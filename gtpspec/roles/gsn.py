"""What the tester does alike towards a GGSN, an SGSN and a relay."""

from gtpspec.codec import causes, elements, samples, types, values
from gtpspec.codec.message import IE, Message, number_ie
from gtpspec.codec.transport import CONTROL
from gtpspec.craft.draft import Draft
from gtpspec.engine.composer import address_ie
from gtpspec.engine.contexts import Context
from gtpspec.engine.conversation import of_type
from gtpspec.engine.world import World

UNKNOWN_RAI = samples.PLMN + bytes.fromhex("5a6b7c")
SOME_ADDRESS = values.EndUserAddress(values.IETF, values.IPV4, bytes([198, 18, 255, 77])).encode()
# A RANAP Source RNC to Target RNC Transparent Container with only its mandatory parts.
UTRAN_CONTAINER = bytes.fromhex("0000 01 00 0000")


class GsnWorld(World):
    def compose_request(self, kind: int, whom: str | None) -> Draft:
        if kind == types.DELETE:
            self.lean_on("unknown-context" if whom == "unknown" else "delete")
            return self.delete(self.whose(whom))
        if kind == types.INITIATE and self.version:
            context = self.whose(whom)
            ies = [IE(elements.QOS, samples.QOS), IE(elements.TFT, bytes.fromhex("213080023011"))]
            ies += [number_ie(elements.NSAPI, context.nsapi), number_ie(elements.CORRELATION_ID, 0x21)]
            return self.signalling(kind, context, ies)
        tables = self.stateless_ies(self.context().connection.imsi if whom == "active" else self.ids.imsi(), whom)
        if kind not in tables or self.version == 0:
            return super().compose_request(kind, whom)
        self.lean_on(types.name(kind).removesuffix(" Request").lower().replace(" ", "-"))
        return self.new_draft(kind, CONTROL, tables[kind])

    def stateless_ies(self, digits: str, whom: str | None) -> dict[int, list[IE]]:
        """The requests that need no tunnel, about an unknown mobile or the profile's attached one."""
        imsi, own = IE(elements.IMSI, values.tbcd(digits, 8)), address_ie(self.settings.local)
        teid = number_ie(elements.TEID_CONTROL, self.ids.teid())
        network = [IE(elements.END_USER_ADDRESS, SOME_ADDRESS), IE(elements.APN, values.apn(self.settings.apn))]
        mobile = [IE(elements.RAI, UNKNOWN_RAI), number_ie(elements.PTMSI, 0xC0000000 | self.ids.teid())]
        if whom == "attached":
            keys = {elements.RAI: "rai", elements.PTMSI: "p-tmsi", elements.SIGNATURE: "signature"}
            mobile = [IE(kind, bytes.fromhex(self.settings.mobile[key])) for kind, key in keys.items()]
        relocation = [
            number_ie(elements.RANAP_CAUSE, 43),
            IE(elements.MM_CONTEXT, samples.MM_CONTEXT),
            IE(elements.TARGET, UNKNOWN_RAI + b"\x01\x23"),
            IE(elements.UTRAN_CONTAINER, UTRAN_CONTAINER),
        ]
        return {
            types.PDU_NOTIFICATION: [imsi, teid, *network, own],
            types.PDU_NOTIFICATION_REJECT: [number_ie(elements.CAUSE, 4), teid, *network],
            types.SEND_ROUTEING: [imsi],
            types.FAILURE_REPORT: [imsi],
            types.NOTE_MS_PRESENT: [imsi, own],
            types.IDENTIFICATION: mobile,
            types.SGSN_CONTEXT: [*mobile, teid, own],
            types.FORWARD_RELOCATION: [imsi, teid, own, *relocation],
            types.RELOCATION_CANCEL: [imsi],
        }

    def delete(self, context: Context) -> Draft:
        ies = [number_ie(elements.TEARDOWN, 0xFF), number_ie(elements.NSAPI, context.nsapi)]
        draft = self.signalling(types.DELETE, context, ies if context.version else [])
        draft.on_reply = lambda request, response: self.note_deleted(context, request, response)
        return draft

    def close(self, context: Context) -> bool:
        exchange = self.send(self.delete(context))
        arrival = self.await_reply(exchange, of_type(types.DELETE_RESPONSE))
        return bool(arrival and (arrival.message.accepted or arrival.message.cause in causes.UNKNOWN_CONTEXT))

    def check_deleted(self, context: Context) -> None:
        """A Delete tells whether the context is still there, where the node refuses one for an unknown context."""
        key = (context.connection.node_teid, context.nsapi) if context.version else context.tid
        others = (c for c in self.contexts if c.active and c is not context)
        if not self.trusts("unknown-context") or any(key in ((c.connection.node_teid, c.nsapi), c.tid) for c in others):
            return
        self.peer.wait(self.patience.for_silence)  # this Delete can be tried only once
        draft = self.delete(context)
        draft.changes.append("to see whether the context is gone")
        exchange = self.send(draft)
        arrival = self.await_reply(exchange, of_type(types.DELETE_RESPONSE))
        if arrival and arrival.message.accepted:
            violation = self.violation(
                exchange, arrival, "the context to be gone", "a Delete for it was still accepted"
            )
            violation.may_lag = True
            raise violation
        context.active = context.active and not arrival

    def learn(self, context: Context, message: Message) -> None:
        """Take the node's tunnel ends from its Create or Update message."""
        connection = context.connection
        teid = message.number(elements.TEID_DATA)
        context.node_teid = context.node_teid if teid is None else teid
        connection.node_teid = message.number(elements.TEID_CONTROL) or connection.node_teid
        connection.node_address = self.named_address(message, 0, connection.node_address)
        context.node_address = self.named_address(message, 1, context.node_address)

    def named_address(self, message: Message, copy: int, so_far: str) -> str:
        """The main address, or else its alternative, whichever is of the family in use."""
        alternative = self.signalled_address(message.value(elements.GSN_ADDRESS, copy + 2), so_far)
        return self.signalled_address(message.value(elements.GSN_ADDRESS, copy), alternative)

    def tunnel_ies(self, context: Context, with_control: bool = True) -> list[IE]:
        """The tester's tunnel ends and QoS."""
        version = context.version
        ies = [
            number_ie(elements.TEID_DATA, context.teid, version),
            address_ie(context.connection.address),
            address_ie(context.address),
            IE(elements.QOS, samples.QOS) if version else IE(elements.QOS_V0, samples.QOS_V0),
        ]
        if with_control or version == 0:
            ies.append(number_ie(elements.TEID_CONTROL, context.connection.teid, version))
        return ies

    def acceptance(self, context: Context, kind: int) -> list[IE]:
        """What the tester, as a GGSN, accepts a Create or Update with."""
        ies = [number_ie(elements.CAUSE, causes.ACCEPTED), self.recovery()]
        ies += [*self.tunnel_ies(context, kind == types.CREATE), number_ie(elements.CHARGING_ID, context.teid | 1)]
        if kind == types.CREATE:
            granted = values.EndUserAddress(values.IETF, values.IPV4, context.connection.ipv4)
            ies += [number_ie(elements.REORDERING, 0xFE), IE(elements.END_USER_ADDRESS, granted.encode())]
        return ies
