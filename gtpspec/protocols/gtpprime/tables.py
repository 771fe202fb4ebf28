"""Message types and IEs, by number and as tables."""

from pathlib import Path

from gtpspec.protocols.gtp.elements import Element
from gtpspec.protocols.gtp.types import COMMON, VERSION_NOT_SUPPORTED, kind_of
from gtpspec.protocols.shared.table_files import read_codings, read_messages

# Messages. Echo and Version Not Supported have GTP's numbers.
NODE_ALIVE, NODE_ALIVE_RESPONSE = 4, 5
REDIRECTION, REDIRECTION_RESPONSE = 6, 7
TRANSFER, TRANSFER_RESPONSE = 240, 241

# IEs. Cause, Recovery and Private Extension have GTP's numbers.
COMMAND = 126
RELEASED_PACKETS = 249
CANCELLED_PACKETS = 250
NODE_ADDRESS = 251
RECORD_PACKET = 252
REQUESTS_RESPONDED = 253
RECOMMENDED_NODE = 254

# The values of Packet Transfer Command, and the IE that each comes with.
SEND, SEND_POSSIBLY_DUPLICATED, CANCEL, RELEASE = 1, 2, 3, 4
COMMANDS = {SEND: "send", SEND_POSSIBLY_DUPLICATED: "send possibly duplicated", CANCEL: "cancel", RELEASE: "release"}
IE_OF_COMMAND = {
    SEND: RECORD_PACKET,
    SEND_POSSIBLY_DUPLICATED: RECORD_PACKET,
    CANCEL: CANCELLED_PACKETS,
    RELEASE: RELEASED_PACKETS,
}

CODINGS = read_codings(Path(__file__).with_name("codings.table"))
MESSAGES = read_messages(Path(__file__).with_name("messages.table"), CODINGS)
ELEMENTS = {kind: Element(coding.name, coding.least if kind < 128 else None) for kind, coding in CODINGS.items()}
TYPES = {kind: kind_of(table) for kind, table in MESSAGES.items()}
TYPES[VERSION_NOT_SUPPORTED] = COMMON[VERSION_NOT_SUPPORTED]
