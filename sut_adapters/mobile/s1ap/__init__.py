"""The upper tester of an MME: eNBs on S1AP, their mobiles on NAS, and if need be an HSS."""

import os
from collections.abc import Callable
from contextlib import suppress

from gtpspec.config.settings import Settings
from gtpspec.config.subscribers import Subscriber
from gtpspec.errors import NodeError
from gtpspec.protocols.shared import identifiers
from gtpspec.sut_adapters.mobile.driver import Driver, Facts
from gtpspec.sut_adapters.mobile.keys import Milenage
from gtpspec.sut_adapters.mobile.s1ap import hss
from gtpspec.sut_adapters.mobile.s1ap.enb import Cell, Enb, Mobile
from gtpspec.sut_adapters.mobile.s1ap.link import new_socket
from gtpspec.sut_adapters.mobile.s1ap.network import RadioNetwork
from gtpspec.sut_adapters.mobile.s1ap.ue import Ue


class S1apDriver(Driver):
    """`driver = "s1ap"`. Each trigger is queued, and carried out by the private method of its name."""

    roles = ("mme",)
    honoured_facts = frozenset(
        {"imsi", "imei", "apn", "pdn-type", "pco", "plmn", "tac", "eci", "enb-address", "enb-teid"}
    )

    def __init__(self, settings: Settings) -> None:
        new_socket(settings).close()  # a machine without SCTP is told so at once
        self._network = RadioNetwork(settings)
        self._mobiles: dict[str, Mobile] = {}
        super().__init__(settings)
        self._hss = hss.Hss(settings) if settings.hss else None
        if self._hss:
            self.honoured_facts |= hss.FACTS

    @property
    def failure(self) -> str | None:
        refusals = (mobile.ue.refusal for mobile in list(self._mobiles.values()))
        return self._network.failure or next(filter(None, refusals), None)

    @failure.setter
    def failure(self, reason: str | None) -> None:
        with self._network.lock:
            self._network.failure = reason
            for mobile in self._mobiles.values():
                mobile.ue.refusal = None

    def attach(self, facts: Facts) -> None:
        self._start(self._attach, facts)

    def activate(self, facts: Facts) -> None:
        self._start(self._activate, facts)

    def delete(self, facts: Facts) -> None:
        self._start(self._delete, facts)

    def idle(self, facts: Facts) -> None:
        self._start(self._idle, facts)

    def resume(self, facts: Facts) -> None:
        self._start(self._resume, facts)

    def handover(self, facts: Facts) -> None:
        self._start(self._handover, facts)

    def detach(self, facts: Facts) -> None:
        self._start(self._detach, facts)

    def reset(self) -> None:
        with self._network.lock:
            self._network.give_up()
            mobiles, self._mobiles = self._mobiles.values(), {}
            for mobile in mobiles:
                if mobile.ue.is_attached or (mobile.enb and mobile.ue.security and mobile.is_changing):
                    with suppress(OSError):
                        self._send_detach(mobile, mobile.enb or self._network.known_enb(mobile.cell), switch_off=True)

    def disconnect(self) -> None:
        with self._network.lock:
            self._network.close()
            self._mobiles = {}
        if self._hss:
            self._hss.is_up.clear()

    def close(self) -> None:
        self.disconnect()
        if self._hss:
            self._hss.close()

    def _start(self, procedure: Callable[[Facts], None], facts: Facts) -> None:
        """The suite has seen the last procedure end on S11, but its end on S1 may still be on the way."""

        def when_settled() -> None:
            if mobile := self._mobiles.get(facts["imsi"]):
                self._network.wait(lambda: mobile.is_settled, self.settings.reply_wait)
                mobile.ue.refusal = None
            procedure(facts)

        self._network.start(when_settled)

    def _usim(self, imsi: str) -> Milenage:
        if usim := Milenage.of(self.subscribers.get(imsi, Subscriber(imsi))):
            return usim
        if self._hss:
            return Milenage(os.urandom(16), os.urandom(16))
        raise NodeError(f"IMSI {imsi} has no keys: give --subscribers with the columns k and opc, or set --hss")

    def _attached(self, facts: Facts) -> Mobile:
        mobile = self._mobiles.get(facts["imsi"])
        if mobile is None or not mobile.ue.is_attached:
            raise NodeError("the mobile is not attached")
        return mobile

    def _connected(self, facts: Facts) -> tuple[Mobile, Enb]:
        mobile = self._attached(facts)
        if mobile.enb is None:
            self._resume(facts)
            self._network.wait(lambda: not mobile.is_changing, self._network.patience)
        if mobile.enb is None or mobile.is_changing:
            raise NodeError(mobile.ue.refusal or "the MME has not taken the mobile out of idle mode")
        return mobile, mobile.enb

    def _attach(self, facts: Facts) -> None:
        imsi, cell = facts["imsi"], _cell(facts)
        usim = self._usim(imsi)
        if self._hss:
            self._hss.provision(usim, facts)
            if not self._network.poll(self._hss.is_up.is_set, self._network.patience):
                raise NodeError(f"the MME has not connected to the HSS on {self.settings.hss}, TCP port 3868")
        enb = self._network.enb_of(cell)
        mobile = self._mobiles[imsi] = Mobile(Ue(imsi, facts["imei"], usim, cell.plmn), cell)
        _take_tunnel_end(mobile, facts)
        enb.connect(mobile, mobile.ue.attach(facts["apn"], facts["pdn-type"], bytes.fromhex(facts["pco"])))

    def _activate(self, facts: Facts) -> None:
        known = self._mobiles.get(facts["imsi"])
        if known is None or not known.ue.is_attached:
            self._attach(facts)
            return
        mobile, enb = self._connected(facts)
        _take_tunnel_end(mobile, facts)
        enb.send_nas(mobile, mobile.ue.connect(facts["apn"], facts["pdn-type"], bytes.fromhex(facts["pco"])))

    def _delete(self, facts: Facts) -> None:
        connections = self._attached(facts).ue.connections
        if len(connections) < 2:  # the last one is closed by detaching (TS 23.401 5.10.3)
            self._detach(facts)
            return
        mobile, enb = self._connected(facts)
        enb.send_nas(mobile, mobile.ue.disconnect(int(facts["nsapi"]) or connections[-1]))

    def _idle(self, facts: Facts) -> None:
        mobile = self._attached(facts)
        if mobile.enb:
            mobile.enb.release(mobile)

    def _resume(self, facts: Facts) -> None:
        mobile = self._attached(facts)
        if mobile.enb is None or mobile.is_changing:
            mobile.cell = _cell(facts)
            _take_tunnel_end(mobile, facts)
            self._network.enb_of(mobile.cell).connect(mobile, mobile.ue.service_request())

    def _handover(self, facts: Facts) -> None:
        target = self._network.enb_of(_cell(facts))
        mobile, _ = self._connected(facts)
        mobile.cell = _cell(facts)
        _take_tunnel_end(mobile, facts)
        target.take_over(mobile)

    def _detach(self, facts: Facts) -> None:
        """Also of a mobile that is still attaching."""
        mobile = self._mobiles.get(facts["imsi"])
        if mobile is None or not (mobile.ue.is_attached or mobile.enb):
            raise NodeError("the mobile is not attached")
        self._send_detach(mobile, mobile.enb or self._network.enb_of(mobile.cell), switch_off=False)

    def _send_detach(self, mobile: Mobile, enb: Enb | None, switch_off: bool) -> None:
        if mobile.enb:
            mobile.enb.send_nas(mobile, mobile.ue.detach(False, switch_off))
        elif enb:
            enb.connect(mobile, mobile.ue.detach(True, switch_off))


def _cell(facts: Facts) -> Cell:
    return Cell(identifiers.plmn(facts["plmn"][:3], facts["plmn"][3:]), int(facts["tac"]), int(facts["eci"]))


def _take_tunnel_end(mobile: Mobile, facts: Facts) -> None:
    mobile.address, mobile.teid_base = facts["enb-address"], int(facts["enb-teid"])
