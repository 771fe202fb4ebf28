"""The steps of the sweep, for every protocol that has tables. See docs/sweep.md."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy

from pytest_bdd import given, then

from gtpspec.core.exceptions import Inconclusive, NotTested, StepError, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import MessageClass
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import MessageTable
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.sweeps import SWEEPS, Sweep
from gtpspec.steps.vocabulary import Group, Phrase, Trait, where
from gtpspec.tester.port import response_to
from gtpspec.text import nearest

MOST_FAILURES = 3  # of a plain message or its set-up, before the node is taken to lack the procedure


@given(
    Phrase(
        "(a|an) {message} in its procedure[ on {plane}]",
        Group.SWEEP,
        where("message", "Echo Request", then=Trait.ACTS | Trait.NAMES_ECHO, otherwise=Trait.ACTS),
    )
)
def in_its_procedure(world: World, message: str, plane: str | None) -> None:
    """A valid message, at the moment when it is due: a response answers a request that the node is made to send."""
    gtp = world.sessions.gtp
    sweep = _sweep_on(world, gtp.plane_named(plane or "") or gtp.usual_plane(read.message_type(world, message)))
    if sweep is None or message not in sweep.by_name:
        raise StepError(f"there is no table of a {message}")
    key = f"the procedure that leads to the {message}"
    if _has_failed(world, key):
        raise NotTested(f"{key} does not work on this node")
    try:
        sweep.compose(world, sweep.by_name[message])
    except (Violation, Inconclusive, NotTested) as stop:
        is_silence = not isinstance(stop, NotTested) and stop.absent
        world.tester.failures[key] += is_silence or not isinstance(stop, Inconclusive)
        is_refusal = isinstance(stop, Violation) and not is_silence and key not in world.tester.successes
        if is_refusal or (is_silence and _has_failed(world, key)):  # the node lacks it, or it breaks a rule of its own
            raise NotTested(f"{key} does not work on this node: {stop}") from None
        raise
    world.tester.successes.add(key)


@given(Phrase('it has the change "{change}"', Group.SWEEP))
def changed(world: World, change: str) -> None:
    """Gives an IE of the message's table another form. Several changes have `; ` between them."""
    sweep, table = _table_of(world)
    way, cells, names = sweep.way(world, table), sweep.cells(table), change.split("; ")
    for name in names:
        if name not in cells:
            raise StepError(f"a {table.name} has no change '{name}'; {nearest(name, cells)}")
    world.draft.message.ies = deepcopy(world.draft.message.ies)  # a response may share some with its request
    forms = sweep.forms(world, way)
    for cell in map(cells.__getitem__, names):
        if cell.form is Form.BARE:
            world.draft.message.ies.clear()
        elif cell.path:
            _apply(world, forms, cell)
        elif cell.form is not Form.PLAIN:
            for part in (part for part in sweep.parts(way, cell) if part.since <= world.settings.release):
                with suppress(NotTested):
                    _apply(world, forms, part)
        world.cells.append(cell)
        world.draft.changes.append(cell.name)
        if sweep.is_harmless(way, cell):
            world.harmless_changes.add(cell.name)
        else:
            world.port.log.has_an_odd_message = True
    for cell in map(cells.__getitem__, names):
        if len(names) > 1 and cell.may_end_the_reading and sweep.allows_any_order:
            forms.put_last(cell.path)


def _sweep_on(world: World, plane: GtpProtocol) -> Sweep | None:
    return SWEEPS[plane].of_role(world.settings.role) if plane in SWEEPS else None


def _table_of(world: World) -> tuple[Sweep, MessageTable]:
    draft = world.draft
    sweep = _sweep_on(world, draft.plane) if isinstance(draft.plane, GtpProtocol) else None
    if sweep is None or draft.message.type not in sweep.tables:
        raise StepError(f"there is no table of a {draft.message.name}")
    return sweep, sweep.tables[draft.message.type]


def _apply(world: World, forms: Forms, cell: Cell) -> None:
    message, template, is_held = as_gtp(world.draft.message), world.sessions.template, forms.find(cell.path)
    is_of_template = message.FAMILY == template.layout.FAMILY and cell.is_listed_on(forms.interface)
    if is_of_template and cell.path[0].coding.type in template.omitted:
        raise NotTested(template.why_not(cell.path[0].coding.type))
    if cell.form is Form.ABSENT and not is_held and len(cell.path) == 1:
        raise NotTested(f"the valid {message.name} has no {cell.ie_name}")
    # A node's policy may insist on an IE that it usually gets, and may object to what a further one says.
    brings_its_group = len(cell.path) > 1 and not forms.find(cell.path[:-1])
    world.may_be_refused |= cell.spoils_the_ie if is_held else brings_its_group or not cell.spoils_the_ie
    element = forms.apply(cell)
    if cell.form in (Form.SHORT, Form.OVERLONG, Form.VALUE):
        read.admit_imsi(world, message, element.type, element.value)


@then(Phrase("the node goes along with it", Group.SWEEP, Trait.CHECKS))
def goes_along(world: World) -> None:
    """The node treats it like the unchanged message.

    It may reject it by policy only if a meaningful IE was added or removed.
    """
    _unless_the_plain_one_fails(world, lambda: _check_goes_along(world, world.may_be_refused))


def _check_goes_along(world: World, may_be_refused: bool) -> None:
    reaction = _reaction(world) or world.role.sequel_to(world.exchange, may_be_refused)
    if reaction is None or _is_positive(world.exchange, reaction):
        if reaction and reaction.exchange and reaction.message.accepted:
            world.role.check_acceptance(reaction.exchange, reaction)
        return
    message, cause_table = reaction.message, world.sessions.gtp.causes
    if message.cause is not None and _table_of(world)[0].excuses(world, message.cause):
        return
    if message.cause in cause_table.OUT_OF_RESOURCES and not world.role.is_command(world.exchange.message):
        raise Inconclusive(f"the node refused a valid request: {message.summary()}")
    is_declined = world.role.is_command(world.exchange.message) and not _says_it_lacks_something(world, message.cause)
    is_open = may_be_refused or is_declined
    if not is_open or message.cause is None or message.cause in _table_of(world)[0].complaints(world):
        raise world.blame(reaction, "the same as for the plain message", message.summary())


def _says_it_lacks_something(world: World, cause: int | None) -> bool:
    """The procedure or the context. A node may find that out before it reads the IEs, and it is no matter of policy."""
    cause_table = world.sessions.gtp.causes
    return cause in {cause_table.BY_NAME["Service not supported"], *cause_table.UNKNOWN_CONTEXT}


@then(Phrase("the node reacts to it", Group.SWEEP, Trait.CHECKS))
def reacts(world: World) -> None:
    """A request is answered or passed on, in whichever way."""
    _unless_the_plain_one_fails(world, lambda: _reaction(world))


@then(Phrase("the node refuses it with cause {causes}[naming:, naming that IE]", Group.SWEEP, Trait.CHECKS))
def refuses(world: World, causes: str, naming: str | None) -> None:
    """For a response, that is what an SGW tells the other side. For an IE inside a group, naming the group will do."""

    def check() -> None:
        allowed, reaction = read.cause_values(world, causes), _reaction(world)
        expected = " or ".join(map(world.sessions.gtp.causes.describe, allowed))
        if reaction is None:
            raise NotTested("the node passes this message on to nobody")
        if reaction.message.cause not in allowed:
            found = world.blame(reaction, expected, reaction.message.summary())
            if _says_it_lacks_something(world, reaction.message.cause):
                _try_for_the_same_refusal(world, reaction)
            raise found
        if naming:
            _table_of(world)[0].check_offender(world, reaction, world.cells[0])

    _unless_the_plain_one_fails(world, check)


def _reaction(world: World) -> Packet | None:
    """None for a message that is not to draw any."""
    stimulus = world.exchange
    if world.role.is_command(stimulus.message):
        return _passed_on(world) if world.port.log.expects_strangers else world.role.reply_to_command(stimulus)
    if stimulus.message.response_type:
        if isinstance(stimulus.plane, GtpProtocol) and (sweep := _sweep_on(world, stimulus.plane)):
            sweep.let_it_respond(world)
        return world.response()
    return world.role.forwarded(stimulus) if _request_behind(world) else None


def _passed_on(world: World) -> Packet:
    """The last stimulus as it has come out on the other side, or else the node's own answer to it."""
    stimulus = world.exchange
    answer = world.port.await_reply(stimulus, response_to(stimulus))
    onward = (p for p in world.role.responder.unasked(stimulus.message.type) if p.frame.number > stimulus.frame.number)
    return next(onward, None) or answer or world.response()


def _request_behind(world: World) -> Exchange | None:
    """The tester's own, which the node has passed on and the last stimulus answers."""
    stimulus = world.exchange.message
    if stimulus.message_class is not MessageClass.RESPONSE or world.asked is None:
        return None
    return next((one for one in reversed(world.stimuli) if stimulus.answers(one.message)), None)


def _is_positive(stimulus: Exchange, reaction: Packet) -> bool:
    message = reaction.message
    is_passed_on = message.message_class is MessageClass.REQUEST or message.cause == (stimulus.message.cause or -1)
    return message.accepted or is_passed_on or stimulus.message.is_path_check


def _unless_the_plain_one_fails(world: World, check: Callable[[], object]) -> None:
    """One fault, one finding; and a node may lack the whole procedure."""
    key = _plain_case(world)
    if _has_failed(world, key):
        world.port.await_idle(world.stimulus)
        raise NotTested(f"{key} does not work on this node")
    try:
        check()
    except Violation:
        if key not in world.tester.successes:
            _try_the_plain_one(world, key)
        try_the_ie_well_formed(world)
        _try_without_the_ie(world)
        raise


def _try_for_the_same_refusal(world: World, refusal: Packet) -> None:
    """Raises NotTested if the plain message gets it too."""

    def check_differs() -> None:
        reaction = _reaction(world)
        if reaction and reaction.message.cause == refusal.message.cause:
            raise world.blame(reaction, "another cause", reaction.message.summary())

    key = f"{_plain_case(world)}, which gets cause {refusal.message.cause} too,"
    _try_the_plain_one(world, key, afterwards=check_differs)


def _try_without_the_ie(world: World) -> None:
    """Raises NotTested for a node that counts on an optional IE. It is right to take a faulty one for absent."""
    cell = world.cells[0] if len(world.cells) == 1 else None
    if cell and cell.path and cell.spoils_the_ie and cell.form is not Form.ABSENT:
        sweep, table = _table_of(world)
        way, absent = sweep.way(world, table), Cell(cell.path, Form.ABSENT)
        if sweep.holds(way, cell.path) and sweep.is_harmless(way, cell) and sweep.is_harmless(way, absent):
            _try_the_plain_one(world, f"{_plain_case(world)} without {absent.ie_name}", absent)


def try_the_ie_well_formed(world: World, afterwards: Callable[[], object] = lambda: None) -> None:
    """Raises NotTested for a node that cannot take an IE at all, which is not also charged with each of its forms."""
    cell = world.cells[0] if len(world.cells) == 1 else None
    if cell and cell.path and cell.form is not Form.WELL_FORMED:
        sweep, table = _table_of(world)
        way, added = sweep.way(world, table), Cell(cell.path, Form.WELL_FORMED)
        if not sweep.holds(way, cell.path) and sweep.is_harmless(way, added):
            _try_the_plain_one(world, f"{_plain_case(world)} with {added.ie_name}", added, afterwards)


def _plain_case(world: World) -> str:
    return f"the plain {world.draft.message.name}"


def _has_failed(world: World, key: str) -> bool:
    return key not in world.tester.successes and world.tester.failures[key] >= MOST_FAILURES


def _try_the_plain_one(
    world: World, key: str, change: Cell | None = None, afterwards: Callable[[], object] = lambda: None
) -> None:
    """Raises NotTested unless the node goes along with it."""
    (sweep, table), stimulus, tester = _table_of(world), world.exchange, world.tester
    try:
        while not (key in tester.successes or _has_failed(world, key)):
            world.role.responder.awaited = world.asked = None
            world.start_afresh()
            try:
                sweep.compose(world, table)
                if change:
                    sweep.forms(world, sweep.way(world, table)).apply(change)
                    world.draft.changes.append(change.name)
                world.exchange = world.port.send(world.draft)
                _check_goes_along(world, may_be_refused=change is not None)
                afterwards()
                tester.successes.add(key)
            except Violation:
                tester.failures[key] += 1
    finally:
        world.stimulus = stimulus
    if _has_failed(world, key):
        raise NotTested(f"{key} does not work on this node")


def conclude(world: World) -> None:
    """Before life goes on."""
    port, stimulus, original = world.port, world.exchange, _request_behind(world)
    if len(world.cells) > 1 and not _has_failed(world, _plain_case(world)):
        _unless_the_plain_one_fails(world, lambda: _check_is_carried_out(world))
    world.role.await_sequel(stimulus)
    if original and not port.lower.wait(port.rtt.reply_timeout(original.message.name), lambda: original.responses):
        # The node has dropped the response, and would repeat its request to a later scenario.
        original.is_held = True  # or each such wait would count as the node's delay, and double the next
        port.lower.respond(world.role.response_to(world.request))
        port.probes.probe_barrier_after(stimulus)


def _check_is_carried_out(world: World) -> None:
    """A node that refuses a message for one of its changes may not have looked at the others."""
    reaction = _reaction(world) or world.role.sequel_to(world.exchange)
    if reaction and not _is_positive(world.exchange, reaction):
        raise world.blame(reaction, "a shared message to be carried out", reaction.message.summary())
