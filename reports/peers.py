"""An audit's peers in words, for the terminal, the HTML and the PDF alike."""

from collections import Counter

from gtpspec.core.results.model import NodeResult, PeerResult
from gtpspec.text import counted

TITLE = "Requests sent to each peer"
NOTE = (
    "This is information, and no verdict. A request counts once, however often it was sent or captured. "
    "A response that the capture lacks counts as none. Times run from the first transmission."
)


def label(node: PeerResult | NodeResult) -> str:
    """Its address, with what the profile says of it."""
    release = node.release and f"Release {99 if node.release == 3 else node.release}"
    details = ", ".join(filter(None, [node.name, release or ""]))
    return f"{node.address} ({details})" if details else node.address


def totals(peer: PeerResult) -> str:
    parts = [counted(peer.requests, "request"), f"{peer.unanswered:,} unanswered", f"{peer.rejected:,} rejected"]
    parts += [f"{peer.retransmitted:,} retransmitted"] if peer.retransmitted else []
    parts += [f"{peer.undecided:,} undecided (the capture cannot tell)"] if peer.undecided else []
    return ", ".join(parts)


def response_times(peer: PeerResult) -> str:
    if not peer.is_heard:
        return "the capture has nothing from this address, and may hold one direction only"
    names = {"median": "median", "p95": "95% within", "max": "slowest"}
    times = [f"{name} {_time(peer.response_ms[key])}" for key, name in names.items() if key in peer.response_ms]
    return f"response time: {', '.join(times)}" if times else ""


def _time(milliseconds: float) -> str:
    return f"{milliseconds:.3g} ms" if milliseconds < 999.5 else f"{milliseconds / 1000:.3g} s"


def failures(peer: PeerResult) -> list[tuple[str, int]]:
    """Each way in which it has failed a request, the commonest first."""
    silences = {f"no response to {name}": count for name, count in peer.unanswered_messages.items()}
    return Counter(silences | peer.rejections).most_common()


def outcomes(peer: PeerResult) -> list[tuple[str, int]]:
    return failures(peer) + Counter(peer.acceptances).most_common()
