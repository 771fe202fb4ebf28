"""What the steps of one attempt hand on to each other."""

from collections.abc import Iterable

from gtpspec.capture.frame import Frame
from gtpspec.catalogue.model import Scope
from gtpspec.codec import types
from gtpspec.codec.message import Message
from gtpspec.craft.draft import Draft
from gtpspec.engine.bench import Bench
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.conversation import HURRIED, Conversation, Patience, of_type
from gtpspec.engine.stops import Inconclusive, NotTested, StepError, Violation
from gtpspec.peer.exchange import Arrival, Exchange

ORDINALS = ("first", "second", "third")


class Scene(Conversation):
    def __init__(self, bench: Bench, scope: Scope, requirement: str = "", patience: Patience = HURRIED) -> None:
        super().__init__(bench, patience)
        self.scope, self.version, self.requirement = scope, scope.version, requirement
        self.first_frame = len(self.peer.frames)
        self.steps_done = 0
        self.batch: list[Exchange] = []  # requests that were sent at once
        self.contexts: list[Context] = []
        self.used: set[str] = set()  # the basics that this attempt leaned on
        self.earlier_answers: list[Arrival] = []
        self.awaited: int | None = None  # the type of request that the scenario will answer itself
        self.subject: Context | None = None  # what the draft is about
        self._draft: Draft | None = None
        self._exchange: Exchange | None = None
        self._answer: Arrival | None = None
        self._request: Arrival | None = None

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            raise StepError("no message has been named yet")
        return self._draft

    @draft.setter
    def draft(self, draft: Draft) -> None:
        self._draft = draft

    @property
    def exchange(self) -> Exchange:
        if self._exchange is None:
            raise StepError("nothing has been sent yet")
        return self._exchange

    @exchange.setter
    def exchange(self, exchange: Exchange) -> None:
        self.earlier_answers += [self._answer] if self._answer else []
        self._exchange, self._answer = exchange, None

    @property
    def answer(self) -> Arrival:
        """What the last check found, or else the response to the last stimulus."""
        if self._answer is None:
            self._answer = self.response(self.exchange)
        return self._answer

    @answer.setter
    def answer(self, arrival: Arrival) -> None:
        self._answer = arrival

    @property
    def request(self) -> Arrival:
        """The node's own request."""
        if self._request is None:
            raise StepError("the node has not been told to send a request")
        return self._request

    @request.setter
    def request(self, arrival: Arrival) -> None:
        self._request = arrival

    def last_sent(self) -> str:
        return self._exchange.description if self._exchange else ""

    def last_frames(self) -> list[Frame]:
        return self._exchange.frames() if self._exchange else []

    def pending_request(self, response_type: int) -> Arrival | None:
        return self._request if self._request and self._request.message.response_type == response_type else None

    def context(self, ordinal: str | None = None) -> Context:
        """The first context is opened when a step needs one."""
        if not self.contexts and ordinal in (None, "first"):
            self.open(Wish())
        index = -1 if ordinal == "new" else ORDINALS.index(ordinal or "first")
        if index >= len(self.contexts):
            raise StepError(f"there is no {ordinal} context")
        return self.contexts[index]

    def basic(self, name: str) -> str:
        return name if self.version else f"v0-{name}"

    def lean_on(self, name: str) -> None:
        self.used.add(self.basic(name))

    def trusts(self, name: str) -> bool:
        return self.bench.basics.get(self.basic(name)) == "" or self.scope.proves == self.basic(name)

    def require(self, name: str) -> None:
        if problem := self.bench.basics.get(self.basic(name)):
            raise Inconclusive(problem)

    def open(self, wish: Wish) -> Context:
        raise NotTested("this role has no tunnels")

    def response(self, exchange: Exchange, expected: str = "") -> Arrival:
        kind = exchange.message.response_type
        if kind is None:
            raise StepError(f"{exchange.message.name} has no response")
        return self.expect(exchange, of_type(kind), expected or types.name(kind, exchange.message.layout))

    def blame(
        self, arrival: Arrival, expected: str, got: str, detail: str = "", at: tuple[int, int] | None = None
    ) -> Violation:
        """A violation in a packet of the node's, shown with the last stimulus."""
        return self.violation(self._exchange, arrival, expected, got, detail, at)

    def frames_of(self, messages: Iterable[Message | None]) -> list[Frame]:
        """The exchanges that drew these replies."""
        wanted = [id(message) for message in messages]
        drawn = (e for e in self.peer.pairing.current if any(id(reply.message) in wanted for reply in e.replies))
        return [frame for exchange in drawn for frame in exchange.frames()] or self.peer.frames[-4:]

    def awaiting_answer(self) -> Arrival:
        """The node's message that it will repeat: its own request, or an SGSN Context Response."""
        return self._request or self.answer

    def catch_up(self) -> None:
        """Let the node finish with a stimulus that has drawn nothing yet, and with any request of its own."""
        if (
            self._exchange
            and not self._exchange.replies
            and not any(w.exchange is self._exchange for w in self.watches)
        ):
            self.let_it_work(self._exchange)
        elif self.peer.inbox or not self._exchange:
            self.fence(self.bench.planes[0])
