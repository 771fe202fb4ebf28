"""The steps that need no session: the route, the tester's ports, Echo and NAT. They raise NodeError where blocked."""

from gtpspec.check.step import Status, Step
from gtpspec.core import routes
from gtpspec.core.addresses import show_endpoint
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.exceptions import NotSent
from gtpspec.core.protocol import Protocol
from gtpspec.roles.advice import ON_WRONG_ECHO, on_echo, wrong_answer
from gtpspec.roles.world import World
from gtpspec.runner import advice, setup
from gtpspec.tester.probes import Probe
from gtpspec.tester.tester import Tester

ECHO_TRIES = 3


class PathCheck:
    """Tries the way to the node, and sends each Echo only once."""

    def __init__(self, tester: Tester) -> None:
        self.tester = tester
        self._echoes: dict[Probe, Step] = {}

    def route(self) -> list[Step]:
        setup.start_node(self.tester)
        settings = self.tester.settings
        addresses = list(filter(None, (settings.host, settings.user_host)))
        for address in addresses:
            routes.local_address(address)  # with --local, nothing has asked for the route yet
        return [Step("route", Status.OK, f"from {settings.local} to {' and '.join(addresses)}")]

    def ports(self) -> list[Step]:
        setup.open_ports(self.tester)
        ports = ", ".join(map(str, sorted({plane.port for plane in self.tester.planes})))
        return [Step("ports", Status.OK, f"listening on UDP {ports} of {self.tester.settings.local}")]

    def reach(self) -> list[Step]:
        """A run's probes name unknown tunnels as soon as Echo is slow, so here Echo gets its full wait first."""
        tester = self.tester
        if tester.adapter.owns_node:  # it may still be starting
            setup.reach(tester)
        tester.lower.begin("Echo")
        World(tester, Scope())  # it answers the node's own requests meanwhile
        step = self.echo(plane := self._first_plane())
        if not tester.probes.answered:
            setup.reach(tester)
            probe = tester.probes.answered.get(plane)
            is_echoed = any(e.message.is_path_check and e.responses for e in tester.lower.log.exchanges)
            if plane.stands_alone and probe and probe.kind is None and is_echoed:  # the role has chosen the version
                return [Step(step.name, Status.OK, f"{tester.settings.host} answers, though only in an older version")]
        return [step]

    def _first_plane(self) -> Protocol:
        """Signalling comes first, as it may tell where the user plane is."""
        planes, has_signalling = self.tester.planes, self.tester.settings.role_spec.has_signalling
        return min(planes, key=lambda plane: plane.is_user_plane) if has_signalling else planes[0]

    def echo(self, plane: Protocol) -> Step:
        """At the address that the plane has by now. It is sent there only once."""
        probe = Probe(plane, self.tester.lower.node.address(plane), plane.probes[0])
        if probe not in self._echoes:
            self._echoes[probe] = self._send_echo(probe)
        return self._echoes[probe]

    def nat(self) -> list[Step]:
        """A run settles this by provoking notices, which takes invalid messages."""
        settings = self.tester.settings
        if settings.direct or not routes.looks_translated(settings.local, settings.host):
            return []
        seen = f"{settings.local} is a private address behind a router, and no user packet has come back to it"
        return [Step("NAT", Status.WARNING, seen, [advice.ON_NAT])]

    def _send_echo(self, probe: Probe) -> Step:
        lower, probes, plane = self.tester.lower, self.tester.probes, probe.plane
        draft, tries = probes.draft(plane, plane.probes[0]), 1 if probes.echo_interval else ECHO_TRIES
        kind = draft.message.name.removeprefix(plane.name).removesuffix("Request").strip()
        name, where = f"{kind} on {plane.name}", show_endpoint((draft.remote, plane.port))
        try:
            exchange = probes.send(draft, is_probe=True)
            for tries_left in reversed(range(tries)):
                if lower.wait(lower.rtt.full_wait / tries, lambda: exchange.responses):
                    break
                if tries_left:
                    lower.transmit(exchange)
        except NotSent as refusal:
            return Step(name, Status.WARNING, str(refusal))
        if exchange.responses and not probes.echo_interval:
            probes.answered[plane] = probe
            probes.deaf.discard(plane)
        if exchange.responses and not exchange.responses[0].message.defects:
            milliseconds = 1000 * (exchange.responses[0].frame.time - exchange.started)
            return Step(name, Status.OK, f"{where} answers in {milliseconds:.1f} ms")
        if fault := wrong_answer(self.tester, exchange.frame, lower.frames):
            return Step(name, Status.WARNING, f"{where} answers, but {fault}", [ON_WRONG_ECHO])
        return Step(name, Status.WARNING, f"{where} does not answer", on_echo(self.tester, plane))
