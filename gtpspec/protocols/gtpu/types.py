"""Message types and the IEs that each carries (TS 29.281 6.1), as the codec and the sender rules need them."""

from gtpspec.protocols.gtp.types import G_PDU, Kind, kind_of
from gtpspec.protocols.gtpu.tables import MESSAGES

TYPES = {number: kind_of(table) for number, table in MESSAGES.items()} | {G_PDU: Kind("G-PDU")}
