"""An MME whose mobile is idle, and has to be paged (TS 23.401 5.3.4.3, 5.4)."""

from dataclasses import dataclass, field
from functools import partial

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, new_message
from gtpspec.protocols.ports import CONTROL
from gtpspec.reference.mme_bearers import MmeWithBearers
from gtpspec.reference.mme_mobiles import Mobile
from gtpspec.reference.node import Procedure, Received
from gtpspec.reference.v2_node import Rejection, accepted

PAGING_SECONDS = 0.4  # short, so that watching it fail takes little time


@dataclass
class Paging:
    """What waits for one mobile's service request."""

    ends: float
    requests: list[Received] = field(default_factory=list)
    is_for_data: bool = False


class PagingMme(MmeWithBearers):
    """Holds a request back until its mobile has answered paging."""

    def forget(self) -> None:
        super().forget()
        self.pagings: dict[Mobile, Paging] = {}

    def v2_procedures(self) -> dict[int, Procedure]:
        procedures = super().v2_procedures() | {types.DOWNLINK_DATA: self.on_downlink_data}
        return procedures | {kind: partial(self.when_reachable, procedures[kind]) for kind in types.FROM_THE_PGW}

    def when_reachable(self, procedure: Procedure, got: Received) -> list[IE] | None:
        mobile = self.mobiles[got.message.teid]
        if not (mobile.is_idle and self.needs_mobile(mobile, as_v2(got.message))):
            return procedure(got)
        self.page(mobile).requests.append(got)
        self.in_progress.add((got.source, got.data))
        return None

    def needs_mobile(self, mobile: Mobile, request: V2Message) -> bool:
        """The mobile never sees an ARP, and learns of a deletion when it comes back."""
        if request.type != types.UPDATE_BEARER:
            return request.type == types.CREATE_BEARER
        qos = mobile.subscribed_qos().value[1:]
        is_alike = (ie.value_in(one, ie.BEARER_QOS)[1:] == qos and not ie.pick(one, ie.TFT) for one in request.bearers)
        return request.value(ie.AMBR) != mobile.subscribed_ambr().value or not all(is_alike)

    def on_downlink_data(self, got: Received) -> list[IE]:
        mobile = self.mobiles[got.message.teid]
        if got.message.cause == causes.ERROR_INDICATED and mobile.sgw_teid and not mobile.is_idle:  # TS 23.007 22
            mobile.is_idle = True
            self.after_response.append(partial(self.go_idle, mobile))
        if mobile.is_idle:
            self.page(mobile).is_for_data = True
        return accepted()

    def page(self, mobile: Mobile) -> Paging:
        return self.pagings.setdefault(mobile, Paging(self.clock() + PAGING_SECONDS))

    def resume(self, mobile: Mobile) -> None:
        if not mobile.is_idle:
            return
        super().resume(mobile)
        for got in self.end_paging(mobile):
            self.on_v2_request(got)

    def end_paging(self, mobile: Mobile) -> list[Received]:
        """Returns the requests that have waited."""
        paging = self.pagings.pop(mobile, None)
        requests = paging.requests if paging else []
        self.in_progress.difference_update((got.source, got.data) for got in requests)
        return requests

    def drop_mobile(self, mobile: Mobile) -> None:
        super().drop_mobile(mobile)
        for got in self.end_paging(mobile):
            self.reject(got, Rejection(causes.CONTEXT_NOT_FOUND))

    def tick(self, now: float) -> None:
        super().tick(now)
        for mobile, paging in list(self.pagings.items()):
            if mobile.teid not in self.mobiles:
                del self.pagings[mobile]
            elif paging.ends <= now:
                self.give_up_paging(mobile, paging)

    def give_up_paging(self, mobile: Mobile, paging: Paging) -> None:
        for got in self.end_paging(mobile):
            self.reject(got, Rejection(causes.UE_NOT_RESPONDING))
        if paging.is_for_data:
            self.report_failed_paging(mobile)

    def report_failed_paging(self, mobile: Mobile) -> None:
        self.last_seq = (self.last_seq + 1) % types.COMMAND_BIT
        ies = [ie.cause_ie(causes.UE_NOT_RESPONDING)]
        self.send_to(new_message(types.DOWNLINK_DATA_FAILURE, mobile.sgw_teid, self.last_seq, ies), mobile.sgw, CONTROL)
