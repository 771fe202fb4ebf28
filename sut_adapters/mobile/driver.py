"""The base of the built-in upper testers, which play the mobile and its radio side."""

from collections.abc import Mapping
from pathlib import Path

from gtpspec.config.settings import TRIGGERS, Settings
from gtpspec.config.subscribers import Subscriber, read_subscribers

Facts = Mapping[str, str]


class Driver:
    """A subclass has a method for each trigger that it offers, named after it, which takes the facts.

    Such a method starts the procedure and returns, since the suite has to answer the node. A driver gives no verdicts:
    it raises NodeError at once, or sets `failure` later, and the scenario is inconclusive.
    """

    roles: tuple[str, ...] = ()
    honoured_facts: frozenset[str] = frozenset()  # those that reach the node just as they were given

    def __init__(self, settings: Settings) -> None:
        """The node may not be up yet, so a driver connects at its first trigger."""
        self.settings = settings
        self.failure: str | None = None  # why the latest trigger came to nothing, and what the user can do
        listed = read_subscribers(Path(settings.subscribers)) if settings.subscribers else []
        self.subscribers: dict[str, Subscriber] = {subscriber.imsi: subscriber for subscriber in listed}

    @classmethod
    def triggers(cls) -> frozenset[str]:
        return frozenset(name for name in TRIGGERS if hasattr(cls, name))

    def trigger(self, name: str, facts: Facts) -> None:
        self.failure = None
        getattr(self, name)(facts)

    def reset(self) -> None:
        """A scenario has ended: give up its procedures, and leave none of its mobiles on the node."""

    def disconnect(self) -> None:
        """The node restarts: forget the mobiles and close the link. A trigger may still follow."""

    def close(self) -> None:
        """The run ends."""
        self.disconnect()
