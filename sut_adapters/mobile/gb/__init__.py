"""The driver `gb`: mobiles and their BSS, for an SGSN."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from gtpspec.config.settings import Settings
from gtpspec.config.subscribers import Subscriber
from gtpspec.errors import NodeError
from gtpspec.protocols.shared import identifiers
from gtpspec.sut_adapters.mobile.driver import Driver, Facts
from gtpspec.sut_adapters.mobile.gb.link import Link
from gtpspec.sut_adapters.mobile.gb.station import Station

FIRST_NSAPI, RAC = 5, 1


class GbDriver(Driver):
    """Each trigger becomes a job for one thread, so that they take effect in their order."""

    roles = ("sgsn",)
    honoured_facts = frozenset({"imsi", "nsapi", "apn", "cell"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._link: Link | None = None
        self._stations: dict[str, Station] = {}
        self._jobs = ThreadPoolExecutor(1)
        self._activating: str | None = None  # the IMSI, while the latest trigger is `activate`
        self._rai = _routeing_area(settings, next(iter([*self.subscribers, *settings.imsis]), settings.imsi))

    def attach(self, facts: Facts) -> None:
        self._start(lambda: self._attached(facts["imsi"]))

    def activate(self, facts: Facts) -> None:
        nsapi = max(int(facts["nsapi"]), FIRST_NSAPI)
        self._start(lambda: self._attached(facts["imsi"]).activate(nsapi, facts["apn"]), facts["imsi"])

    def uplink(self, facts: Facts) -> None:
        self._start(lambda: self._known(facts["imsi"]).ping(facts["ping"] or facts["peer"]))

    def delete(self, facts: Facts) -> None:
        self._start(lambda: self._known(facts["imsi"]).deactivate())

    def detach(self, facts: Facts) -> None:
        self._start(lambda: self._known(facts["imsi"]).detach())

    def reset(self) -> None:
        self._jobs.shutdown(wait=False, cancel_futures=True)
        self._switch_off()  # which ends a job's wait for an attach
        self._jobs.shutdown()
        self._switch_off()
        self._jobs, self._stations, self.failure = ThreadPoolExecutor(1), {}, None

    def disconnect(self) -> None:
        if self._link:  # first, since a detach would draw a Delete from a node that is to lose its contexts
            self._link.close()
        self.reset()
        self._link = None

    def _switch_off(self) -> None:
        for station in list(self._stations.values()):
            station.detach()

    def _start(self, procedure: Callable[[], object], activating: str | None = None) -> None:
        if self._link is None:
            self._link = Link(self.settings, self._rai, self._deliver)
        self._activating = activating
        self._jobs.submit(self._noting_failure, procedure)

    def _noting_failure(self, action: Callable[[], object]) -> None:
        try:
            action()
        except NodeError as error:
            self.failure = str(error)
        except Exception as error:  # in a thread it would be lost, and the node blamed for the silence
            self.failure = f"the driver gb failed: {type(error).__name__}: {error}"

    def _deliver(self, tlli: int, frame: bytes) -> None:
        for station in list(self._stations.values()):
            if tlli in station.tllis:
                self._noting_failure(partial(station.receive, frame))
                # Later on, a refusal is what the SGSN has made of the tester's response, and for the scenario to judge.
                if station.refusal and station.subscriber.imsi == self._activating:
                    self.failure = station.refusal

    def _attached(self, imsi: str) -> Station:
        assert self._link
        if not self._link.is_alive():
            self._stations = {}
            self._link.bring_up()
        station = self._stations.get(imsi)
        if station is None or not station.is_attached:
            station = self._stations[imsi] = Station(
                self.subscribers.get(imsi, Subscriber(imsi)), self._link, self._rai
            )
            station.attach(self.settings.start_wait / 2)  # to say why before the suite gives up
        return station

    def _known(self, imsi: str) -> Station:
        if not (self._link and self._link.is_alive()):
            raise NodeError("the link on Gb is down: check the path to the SGSN, and its log")
        station = self._stations.get(imsi)
        if station is None or not station.is_attached:
            raise NodeError(f"the mobile {imsi} is not attached: see the SGSN's log")
        return station


def _routeing_area(settings: Settings, imsi: str) -> bytes:
    """In the network that the settings give, or else that of the subscribers."""
    mcc, _, mnc = settings.request.get("network", "").partition("-")
    network = identifiers.plmn(*((mcc, mnc) if mcc else identifiers.home_network(imsi)))
    return network + identifiers.lac_and_ci(settings.radio)[:2] + bytes([RAC])
