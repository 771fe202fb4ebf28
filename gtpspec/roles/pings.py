"""Which plain ping an outcome rests on."""

from collections.abc import Sequence

from gtpspec.core.exchange import Exchange
from gtpspec.protocols.registry import VERSIONS
from gtpspec.protocols.shared.inner import carries_ipv6, has_token, is_ping
from gtpspec.tester.port import PendingCheck


def control_for(pending_checks: Sequence[PendingCheck], is_pass: bool) -> str:
    """A pass rests on a ping that had to go unanswered, and a failure on one that had to be answered."""
    pings = [check.exchange for check in pending_checks if has_token(check.exchange) and check.owed != is_pass]
    if not pings or (is_pass and _is_followed(pings[-1])):
        return ""
    return _procedure(pings[-1])


def _is_followed(ping: Exchange) -> bool:
    """Whether the scenario itself went on to get such a ping answered."""
    later = (e for e in (ping.log.exchanges if ping.log else ()) if has_token(e) and e.started > ping.started)
    return any(_procedure(other) == _procedure(ping) and other.first(is_ping) for other in later)


def _procedure(ping: Exchange) -> str:
    prefix = next(gtp.prefix for gtp in VERSIONS.values() if gtp.user.family == ping.message.FAMILY)
    return prefix + ("delivery6" if carries_ipv6(ping.message) else "delivery")
