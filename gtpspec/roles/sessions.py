"""What the parts of a role share during one attempt."""

from dataclasses import dataclass, field

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Scope
from gtpspec.protocols.gtp.template import Template
from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.shared.sessions import Context
from gtpspec.tester import pruning
from gtpspec.tester.port import TestPort
from gtpspec.tester.prerequisites import Prerequisites
from gtpspec.tester.tester import Tester


@dataclass
class Sessions:
    """One attempt's contexts in one GTP version."""

    tester: Tester
    scope: Scope
    port: TestPort
    gtp: GtpVersion
    prerequisites: Prerequisites
    template: Template
    contexts: list[Context] = field(default_factory=list)  # those that steps call the first, second and third
    witnesses: list[Context] = field(default_factory=list)  # opened only to be found unchanged
    for_probes: list[Context] = field(default_factory=list)  # opened only to show that the node is alive
    unasked: list[Context] = field(default_factory=list)  # the node has added them, and may end them at any moment
    left_over: list[Context] = field(default_factory=list)  # done with, but not yet deleted
    suspended: list[Context] = field(default_factory=list)  # the named ones, while one is opened that has no name
    subject: Context | None = None  # what the message being composed is about
    reserved: set[tuple[str, int]] = field(default_factory=set)  # IMSIs with an NSAPI that a request of ours names

    @property
    def settings(self) -> Settings:
        return self.tester.settings

    @property
    def all_contexts(self) -> list[Context]:
        return self.contexts + self.witnesses + self.unasked + self.for_probes + self.left_over

    def of_connection(self, context: Context) -> list[Context]:
        """Those in use on the same connection, the given one among them if it is."""
        return [other for other in self.on_connection(context) if other.is_in_use]

    def on_connection(self, context: Context) -> list[Context]:
        """In use or not. Under load each has a connection to itself, and a search would take quadratic time."""
        if not context.connection.may_be_shared:
            return [context]
        return [other for other in self.all_contexts if other.connection is context.connection]

    def free_nsapis(self, imsi: str) -> list[int]:
        taken = {other.nsapi for other in self.all_contexts if other.active and other.connection.imsi == imsi}
        return [nsapi for nsapi in range(5, 16) if nsapi not in taken and (imsi, nsapi) not in self.reserved]

    def reserve_nsapi(self, imsi: str, lowest: int = 0) -> int | None:
        """A free one, which no context gets that the node asks for while our request is on its way."""
        nsapi = next((nsapi for nsapi in self.free_nsapis(imsi) if nsapi >= lowest), None)
        if nsapi:
            self.reserved.add((imsi, nsapi))
        return nsapi

    def prune(self) -> None:
        """To be called between the exchanges of a step that may make thousands."""
        if pruning.is_due(self.port.log):
            self.port.lower.transactions.forget(pruning.prune(self.port.log, self.tester.apply_sender_rules))

    def make_witness(self, context: Context) -> None:
        """From here on steps cannot name it."""
        self.contexts.remove(context)
        self.witnesses.append(context)

    def admit(self, context: Context, asked_among: list[Context]) -> None:
        """An acceptance may come while another context is being opened aside, or after that is over."""
        is_current = any(asked_among is group for group in (self.contexts, self.suspended, self.for_probes))
        (asked_among if is_current else self.left_over).append(context)
