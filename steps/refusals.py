"""Turns an acceptance of the tester's into a refusal."""

from gtpspec.core.draft import Draft
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import causes as v1_causes
from gtpspec.protocols.gtp import elements as v1_elements
from gtpspec.protocols.gtp import types as v1_types
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message

_REJECTED, _UNABLE_TO_PAGE = 94, 90


def refuse(draft: Draft, recovery: IE | None) -> None:
    """With a Cause alone, or else with `recovery` and the other IEs that TS 29.274 6.1.1 allows in a rejection."""
    message = draft.message
    if not isinstance(message, V2Message):
        cause = v1_causes.NO_RESOURCES if recovery else v1_causes.SYSTEM_FAILURE
        message.ies = [IE(v1_elements.CAUSE, bytes([cause])), *filter(None, [recovery])]
        return
    cause = causes.NO_RESOURCES if recovery else _REJECTED
    ies = [ie.cause_ie(_UNABLE_TO_PAGE if message.type == types.DOWNLINK_DATA_ACKNOWLEDGE else cause)]
    if recovery:
        repeated = (ie.EBI, ie.PTI) if message.type in types.FAILURES else (ie.IMSI,)
        ies += [one for one in message.ies if one.type in repeated]
        ies += [*(_refused(message, bearer, cause) for bearer in message.bearers), recovery]
    message.ies = ies


def _refused(response: V2Message, bearer: list[IE], cause: int) -> IE:
    """A bearer that was to be created has no EBI yet, so the asker knows it by its own F-TEID."""
    is_new = response.type == types.CREATE_BEARER_RESPONSE
    echoed = [one for one in bearer if is_new and one.type == ie.F_TEID and one.instance % 2]
    return ie.bearer_ie(ie.ebi_in(bearer) or 0, ie.cause_ie(cause), *echoed)


def as_unknown(draft: Draft) -> None:
    """As a peer answers that does not have the session."""
    message = draft.message
    message.teid = 0
    if isinstance(message, V2Message):
        message.ies = [ie.cause_ie(causes.CONTEXT_NOT_FOUND)]
    else:
        cause = v1_causes.CONTEXT_NOT_FOUND if message.type == v1_types.INITIATE + 1 else v1_causes.NON_EXISTENT
        message.ies = [IE(v1_elements.CAUSE, bytes([cause]))]
