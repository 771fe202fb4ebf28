"""Which of the recorded packets a replay needs, and the part that each plays."""

from collections.abc import Sequence

from gtpspec.core.message import MessageClass
from gtpspec.core.results.model import Finding
from gtpspec.extract.recording import NotReplayable, Recorded, Recording, deliveries_in, sessions_in
from gtpspec.protocols.shared.inner import carries_ipv6


class Case:
    """A finding with its packets."""

    def __init__(self, recording: Recording, finding: Finding, packets: Sequence[Recorded]) -> None:
        self.recording, self.finding, self.packets = recording, finding, packets
        self.marked = marked = None if finding.is_crash else recording.marked(finding)  # the node's faulty message
        cited = recording.shown(finding)
        needed = _without_probes(packets, [*cited, *(one for one in packets if marked and marked.answers(one))])
        sent = [one for one in needed if one.is_ours and (not marked or one.number < marked.number)]
        stimuli = [one for one in sent if one in cited] or sent[-1:]
        if not stimuli:
            raise NotReplayable("the node sent the message of its own accord")
        while stimuli[1:] and stimuli[-1].frame.data == stimuli[-2].frame.data and all(one.is_ours for one in cited):
            stimuli.pop()  # it was sent again only because nothing had come
        answered = [one for one in sent if marked and marked.answers(one)]
        self.trigger = (answered or stimuli)[-1]  # the message to which the node's reaction is wrong
        self.stimulus = min(stimuli[0], self.trigger, key=lambda one: one.number)  # the first after the set-up
        last = marked.number - 1 if marked else (packets[-1] if finding.is_crash else self.trigger).number
        self.played = [one for one in needed if one.number <= last]

    @property
    def got(self) -> str:
        """Without the name of the message."""
        return self.finding.got.removeprefix(f"{self.marked.message.name}: " if self.marked else "")

    @property
    def watched_from(self) -> Recorded:
        """A node need not wait for its far peer's response before it answers the request that it has passed on."""
        return self.stimulus if self.trigger.is_a(MessageClass.RESPONSE) and not self.marked else self.trigger

    def plain_case(self, is_sign_of_life: bool) -> list[Recorded]:
        """A session, and a user's packet, unless the set-up shows by itself that the node takes them."""
        set_up = [one for one in self.played if one.number < self.stimulus.number]
        traffic = [one for one in self.played if one.is_ours and one.token and one not in set_up]
        ping = traffic[0] if traffic and not deliveries_in(set_up) else None
        needs_session = self.finding.is_crash or self.stimulus.opens_session or self.trigger.is_to_user_plane
        if not (ping or is_sign_of_life or self.recording.user_host or (needs_session and not sessions_in(set_up))):
            return []
        for packets in self.recording.passes():
            if (end := self._end_of_plain_case(packets, ping)) and not any(one.is_prompted for one in packets):
                return [one for one in _without_probes(packets, []) if one.number <= end.number]
        return []

    def _end_of_plain_case(self, packets: Sequence[Recorded], ping: Recorded | None) -> Recorded | None:
        sessions = sessions_in(packets)
        if self.stimulus.opens_session and not self.stimulus.message.defects:
            sessions = [one for one in sessions if one.protocol is self.stimulus.protocol]
        if not sessions:
            return None
        if ping is None:
            return next(one for one in packets if one.answers(sessions[0]))
        alike = (one for one in deliveries_in(packets) if carries_ipv6(one.message) == carries_ipv6(ping.message))
        return next(alike, None)


def _without_probes(packets: Sequence[Recorded], cited: Sequence[Recorded]) -> list[Recorded]:
    """Without the Echoes that only showed the node to be alive, and the repeats of what drew nothing."""
    echoes = [one for one in packets if one.message.is_path_check and not one.message.is_odd and one not in cited]
    kept: list[Recorded] = []
    for one in packets:
        is_repeat = kept and (one.frame.data, one.frame.source) == (kept[-1].frame.data, kept[-1].frame.source)
        is_in_vain = one.is_ours and is_repeat and not any(later.answers(one) for later in packets)
        if not (one in echoes or any(map(one.answers, echoes)) or is_in_vain):
            kept.append(one)
    return kept
