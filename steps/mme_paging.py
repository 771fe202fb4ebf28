"""Steps about what an MME owes while its mobile is idle (TS 29.274 7.2.11, TS 23.401 5.3.4.3)."""

from collections.abc import Callable

from pytest_bdd import step, then

from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.mobiles import TUNNEL_UPDATES, sent_since
from gtpspec.steps.vocabulary import Group, Phrase, Trait


def _wait_while_idle(world: World, seconds: float, has_come: Callable[[], object]) -> None:
    """A handset may answer paging by itself, and then nothing shows what the MME would have done."""
    stimulus = world.exchange
    stimulus.is_held = True

    def is_back() -> list[Packet]:
        return sent_since(world, stimulus.frame.number, *TUNNEL_UPDATES)

    world.port.lower.wait(seconds, lambda: has_come() or is_back())
    if is_back():
        raise NotTested("the mobile has come back without being told to")
    if not has_come() and (why := world.tester.adapter.trigger_failure()):
        raise Inconclusive(f"the mobile may not be idle: {why}")


def _paging_wait(world: World) -> float:
    return float(read.setting(world, "paging-wait"))


def _require_paging(world: World) -> None:
    world.sessions.prerequisites.require("paging")
    acknowledgement = world.response().message
    if not acknowledgement.accepted or acknowledgement.find(ie.EPC_TIMER):  # the latter is a DL Buffering Duration
        raise NotTested(f"the node does not page the mobile: {acknowledgement.summary()}")


def _failure_indications(world: World) -> list[Packet]:
    return sent_since(world, world.exchange.frame.number, types.DOWNLINK_DATA_FAILURE)


@then(Phrase("the node acknowledges it while the mobile stays idle", Group.MME, Trait.CHECKS))
def acknowledges_at_once(world: World) -> None:
    """A Downlink Data Notification. A refusal may have come only because paging has failed, so it is not judged."""
    request = world.exchange
    _wait_while_idle(world, world.port.rtt.full_wait, lambda: request.responses)
    world.answer = world.response("before the mobile has answered paging")
    if not world.answer.message.accepted:
        raise NotTested(f"the node does not page the mobile: {world.answer.message.summary()}")


@step(Phrase("the node is one that acknowledges it before paging has ended", Group.MME))
def pages_after_acknowledging(world: World) -> None:
    """Otherwise nothing shows that the mobile is being paged, and the scenario is skipped."""
    _require_paging(world)


@then(Phrase("the node reports that the mobile has not answered paging", Group.MME, Trait.CHECKS))
def reports_failed_paging(world: World) -> None:
    """A Downlink Data Notification Failure Indication comes for that mobile within `paging-wait`."""
    _require_paging(world)
    _wait_while_idle(world, _paging_wait(world) + world.port.rtt.full_wait, lambda: _failure_indications(world))
    if not (reports := _failure_indications(world)):
        raise world.absence("a Downlink Data Notification Failure Indication")
    if reports[0].message.cause != causes.UE_NOT_RESPONDING:
        raise world.blame(reports[0], causes.describe(causes.UE_NOT_RESPONDING), reports[0].message.summary())


@then(Phrase("the node reports no failure of paging", Group.MME, Trait.CHECKS))
def reports_no_failure(world: World) -> None:
    """None comes within `paging-wait` once the MME has served the mobile again."""
    _require_paging(world)
    served = sent_since(world, world.exchange.frame.number, *TUNNEL_UPDATES)
    world.port.lower.wait(_paging_wait(world), lambda: _failure_indications(world))
    for report in _failure_indications(world):
        if not served or report.frame.number < served[0].frame.number:
            raise NotTested("the mobile has answered paging too late")
        raise world.blame(report, "no Failure Indication", report.message.summary())


@then(Phrase("the node refuses it once paging has failed", Group.MME, Trait.CHECKS))
def refuses_after_paging(world: World) -> None:
    """With any cause of rejection, within `paging-wait`."""
    request = world.exchange
    _wait_while_idle(world, _paging_wait(world), lambda: request.responses)
    answer = world.answer = world.response("with a rejection")
    if answer.message.accepted:
        raise world.blame(answer, f"{answer.message.name}, with a rejection", answer.message.summary())


@then(Phrase("the node accepts it while the mobile stays idle", Group.MME, Trait.CHECKS))
def accepts_without_paging(world: World) -> None:
    """The mobile makes no service request meanwhile."""
    request = world.exchange
    _wait_while_idle(world, world.port.rtt.full_wait, lambda: request.responses)
    try:
        _check_accepted(world)
    except Violation as found:
        found.may_lag = True  # the mobile is idle only once its release on S1 has ended, which S11 does not show
        raise


def _check_accepted(world: World) -> None:
    answer = world.answer = world.response("with an acceptance")
    if answer.message.cause in causes.OUT_OF_RESOURCES | {causes.SERVICE_DENIED, causes.VPLMN_POLICY}:
        raise NotTested(f"the node's policy refuses the request: {answer.message.summary()}")
    if not answer.message.accepted:
        raise world.blame(answer, f"{answer.message.name}, with an acceptance", answer.message.summary())
