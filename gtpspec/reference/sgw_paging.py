"""How the MME steers the reference SGW's paging (TS 29.274 7.2.11; TS 23.401 5.3.4.2, 5.3.4.3)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.reference.node import Received
from gtpspec.reference.sgw import Sgw
from gtpspec.reference.sgw_bearers import Bearer, Mobile

DELAY_UNIT = 0.05  # seconds (8.27)


class SgwPaging(Sgw):
    """It delays its notifications as each MME asks, and gives up when the MME does."""

    def forget(self) -> None:
        super().forget()
        self.delays: dict[str, float] = {}  # by the MME's address
        self.delayed: dict[Mobile, tuple[float, Bearer]] = {}  # when to page, and for which bearer

    def on_v2(self, got: Received) -> None:
        message = as_v2(got.message)
        mobile = None if message.defects else self.mobiles.get(message.teid)
        if mobile and message.type in (
            types.MODIFY_BEARER,
            types.MODIFY_ACCESS_BEARERS,
            types.DOWNLINK_DATA_ACKNOWLEDGE,
        ):
            self.note_delay(mobile, message)
        if mobile and message.type == types.DOWNLINK_DATA_FAILURE and message.cause:
            self.stop_paging(mobile)
        super().on_v2(got)

    def note_delay(self, mobile: Mobile, message: V2Message) -> None:
        if delay := ie.value_in(message.ies, ie.DELAY_VALUE):
            self.delays[self.address_of(mobile.mme)] = delay[0] * DELAY_UNIT

    def stop_paging(self, mobile: Mobile) -> None:
        mobile.is_paged = False
        for bearer in mobile.bearers:
            bearer.waiting.clear()

    def page(self, bearer: Bearer, *ies: IE) -> None:
        mobile = bearer.connection.mobile
        delay = self.delays.get(self.address_of(mobile.mme))
        if delay and bearer.waiting:
            self.delayed.setdefault(mobile, (self.clock() + delay, bearer))
        else:
            super().page(bearer, *ies)

    def tick(self, now: float) -> None:
        super().tick(now)
        for mobile, (due, bearer) in list(self.delayed.items()):
            if due <= now:
                del self.delayed[mobile]
                if bearer.waiting and bearer in mobile.bearers:
                    super().page(bearer)
