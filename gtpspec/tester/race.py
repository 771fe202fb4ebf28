"""What one race has left behind. Several can be under way in one attempt, each on a session of its own."""

from dataclasses import dataclass, field

from gtpspec.core.exchange import Exchange
from gtpspec.protocols.shared.sessions import Context


@dataclass(eq=False)
class RaceRecord:
    """The tester's part in it."""

    contexts: list[Context] = field(default_factory=list)
    origin: Exchange | None = None  # the tester's message that has made the node ask
    crossing: Exchange | None = None  # the one that was sent meanwhile
    answer: Exchange | None = None
    omission: str = ""  # says that no answer was given in time
    was_crossing_answered: bool = False  # while the node's own request was outstanding
    is_harmless: bool = False  # the session has to work as if nothing had happened

    @property
    def last_sent(self) -> Exchange | None:
        return self.answer or self.crossing or self.origin
