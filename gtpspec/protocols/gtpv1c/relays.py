"""Keeps a relay from being charged with a faulty IE that it has only passed on."""

from gtpspec.core.rules import Breach, Check, Rule
from gtpspec.protocols.gtp.rules.history import Seen

# Those that speak of the IEs alone. Which IEs a procedure calls for differs by the sender, so there a likeness is none.
_ON_CODING = ("29.060/7.7.", "29.060/7.1-2", "29.060/7.1-3", "29.060/8.2-6")
_FORWARDING_SECONDS = 30.0  # long enough for the relay's own retransmissions


def _may_be_origin(earlier: Seen, seen: Seen) -> bool:
    """It has come to the sender from somebody other than the receiver."""
    origin, frame = earlier.frame, seen.frame
    has_reached_sender = origin.outbound or origin.destination[0] == frame.source[0]
    is_recent = frame.time - origin.time < _FORWARDING_SECONDS
    return has_reached_sender and is_recent and origin.source[0] != frame.destination[0]


def _unless_passed_on(check: Check) -> Check:
    def excusing(seen: Seen) -> Breach | bool:
        outcome = check(seen)
        if not isinstance(outcome, Breach):
            return outcome
        origins = (one for one in seen.history.latest[seen.message.type] if _may_be_origin(one, seen))
        return False if any(isinstance(check(origin), Breach) for origin in origins) else outcome

    return excusing


def fair_to_relays(rule: Rule) -> Rule:
    if rule.check and rule.requirement.startswith(_ON_CODING):
        return rule._replace(check=_unless_passed_on(rule.check))
    return rule
