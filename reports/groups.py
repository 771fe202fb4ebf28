"""Puts findings together by likely cause.

The same wrong reaction to the same oddity is one cause. Weaker signs count only on a node with few faults, since
among many they would meet by chance.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations, product

from gtpspec.core.frame import Frame
from gtpspec.core.results.model import VERDICTS, Group, Result, strongest
from gtpspec.reports.symptoms import CARRIED_OUT, CRASH, E_OR_PN, SILENCE, Symptom, Symptoms

FEW_CAUSES = 8
RARE = 30  # breaches; a common one shows in the first scenarios, whatever its cause
Cluster = list[Symptom]
Sign = Callable[[Symptom, Symptom], object]


def by_cause(result: Result, frames: Iterable[Frame]) -> list[Group]:
    if not result.findings:
        return []
    of_node = defaultdict(list)
    for symptom in Symptoms(result, frames).all():
        of_node[symptom.finding.node].append(symptom)
    titles = {requirement.id: requirement.title for requirement in result.requirements}
    groups = [_group(cluster, titles) for symptoms in of_node.values() for cluster in _clusters(symptoms)]
    return sorted(groups, key=lambda g: (not g.is_crash, VERDICTS.index(g.verdict), -len(g.requirements)))


def _clusters(symptoms: list[Symptom]) -> list[Cluster]:
    clusters = _by_oddity_and_reaction(symptoms)
    clusters = _merged(clusters, _is_strong_sign)
    clusters = _with_rest_of_requirement(clusters)  # only now, or what it adds would link one cause to the next
    if len(clusters) <= FEW_CAUSES:
        clusters = _merged(clusters, _is_weak_sign)
    return clusters


def _by_oddity_and_reaction(symptoms: list[Symptom]) -> list[Cluster]:
    """A stimulus with several oddities goes with a plainer one that has one of them and draws the same reaction."""
    clusters: dict[tuple[str, str], Cluster] = {}
    for symptom in sorted(symptoms, key=lambda symptom: len(symptom.oddities)):
        keys = [(oddity, symptom.reaction) for oddity in symptom.oddities]
        own = keys[0] if len(keys) == 1 else (symptom.finding.requirement, symptom.reaction)
        clusters.setdefault(next((key for key in keys if key in clusters), own), []).append(symptom)
    return list(clusters.values())


def _with_rest_of_requirement(clusters: list[Cluster]) -> list[Cluster]:
    """What stays within one requirement joins the largest cluster that has it, unless it would be lost in there."""
    kept: list[Cluster] = []
    for cluster in sorted(clusters, key=lambda cluster: (-len(_requirements(cluster)), -len(cluster))):
        requirement, *others = _requirements(cluster)
        homes = [home for home in kept if requirement in _requirements(home) and _may_join(cluster, home)]
        if homes and not others:
            homes[0] += cluster
        else:
            kept.append(cluster)
    return kept


def _may_join(cluster: Cluster, home: Cluster) -> bool:
    """A requirement of the sweep covers hundreds of IEs, so it says little about the cause."""
    first = cluster[0]
    if _is_crash(cluster) or _is_crash(home):
        return all(symptom.reaction == CRASH and not symptom.oddities for symptom in (first, home[0]))
    fellows = [symptom for symptom in home if symptom.finding.requirement == first.finding.requirement]
    if any(symptom.reaction == first.reaction for symptom in fellows):
        return True
    return not first.finding.like and len(fellows) >= len(cluster)


def _merged(clusters: list[Cluster], is_sign: Sign) -> list[Cluster]:
    homes = list(range(len(clusters)))
    samples = [_samples(cluster) for cluster in clusters]
    for one, other in combinations(range(len(clusters)), 2):
        if homes[one] != homes[other] and any(is_sign(*pair) for pair in product(samples[one], samples[other])):
            homes = [homes[one] if home == homes[other] else home for home in homes]
    merged: defaultdict[int, Cluster] = defaultdict(list)
    for home, cluster in zip(homes, clusters, strict=True):
        merged[home] += cluster
    return list(merged.values())


def _samples(cluster: Cluster) -> Cluster:
    """One of each kind, which stands for the scenarios and steps of all of its kind."""
    kinds: dict[tuple[str, ...], Symptom] = {}
    for symptom in cluster:
        finding = symptom.finding
        kind = (
            finding.requirement,
            finding.message,
            symptom.reaction,
            *([finding.like] if finding.like else symptom.oddities),
        )
        sample = kinds.setdefault(kind, symptom)
        sample.seen_in |= symptom.seen_in
        sample.suspect_steps |= symptom.suspect_steps
    return list(kinds.values())


def _is_strong_sign(one: Symptom, other: Symptom) -> bool:
    first, second = one.finding, other.finding
    if one.reaction != other.reaction:
        return False
    if first.like and first.like == second.like:
        return True
    if one.reaction == CRASH:
        is_same_stimulus = first.message and (first.message, first.changes) == (second.message, second.changes)
        return bool(is_same_stimulus or one.changed_fields & other.changed_fields)
    if first.expected != second.expected:
        return False
    if not first.scenario and not second.scenario:
        return True
    return first.message == second.message and (one.is_refusal or one.oddities == other.oddities)


def _is_weak_sign(one: Symptom, other: Symptom) -> bool:
    first, second = one.finding, other.finding
    if first.is_crash != second.is_crash:
        return False
    if first.is_crash and (first.like or second.like):  # rows of the sweep all have the same steps
        return first.message == second.message
    if first.requirement == second.requirement:
        return True
    if not first.scenario and not second.scenario:
        is_rare = max(first.count, second.count) <= RARE
        return one.reaction == other.reaction or (is_rare and bool(one.seen_in & other.seen_in))
    return any(sign(one, other) for sign in _SIGNS)


def _share_a_scenario(one: Symptom, other: Symptom) -> bool:
    return bool(one.seen_in & other.seen_in)


def _share_a_step(one: Symptom, other: Symptom) -> bool:
    return bool(one.suspect_steps & other.suspect_steps)


def _share_a_field(one: Symptom, other: Symptom) -> bool:
    return bool(one.marked_fields & other.marked_fields)


def _share_a_stimulus(one: Symptom, other: Symptom) -> bool:
    if one.finding.message != other.finding.message:
        return False
    is_changed_alike = bool(one.finding.changes) and one.finding.changes == other.finding.changes
    return is_changed_alike or not (one.is_request or other.is_request)


def _share_a_change(one: Symptom, other: Symptom) -> bool:
    return not set(one.finding.changes).isdisjoint(other.finding.changes)


def _share_a_reaction(one: Symptom, other: Symptom) -> bool:
    if (one.finding.expected, one.finding.got) == (other.finding.expected, other.finding.got):
        return one.reaction != SILENCE or one.blocks_others or other.blocks_others
    return one.reaction == other.reaction and one.reaction not in (SILENCE, CARRIED_OUT) and not one.is_refusal


def _explain_each_other(one: Symptom, other: Symptom) -> bool:
    return _explains(one, other) or _explains(other, one)


def _explains(cause: Symptom, effect: Symptom) -> bool:
    if not cause.finding.scenario:  # the tester cannot have taken a faulty message for the one that it awaited
        return cause.finding.message in effect.requests_from_node
    # Where no plain packet gets through, any check of a tunnel may go wrong.
    return cause.blocks_others and cause.finding.message in ("G-PDU", "") and effect.is_about_traffic


_SIGNS = [
    _share_a_scenario,
    _share_a_step,
    _share_a_field,
    _share_a_stimulus,
    _share_a_change,
    _share_a_reaction,
    _explain_each_other,
]


def _requirements(cluster: Cluster) -> list[str]:
    return list(dict.fromkeys(symptom.finding.requirement for symptom in cluster))


def _is_crash(cluster: Cluster) -> bool:
    return any(symptom.reaction == CRASH for symptom in cluster)


def _group(cluster: Cluster, titles: dict[str, str]) -> Group:
    cluster.sort(key=lambda symptom: (symptom.reaction != CRASH, *_plainness(symptom)))
    verdict = strongest([symptom.finding.verdict for symptom in cluster])
    places = [symptom.place for symptom in cluster]
    title = _title(cluster, titles[cluster[0].finding.requirement])
    return Group(title, _requirements(cluster), verdict, places, _is_crash(cluster), cluster[0].finding.node)


def _plainness(symptom: Symptom) -> tuple[int, ...]:
    """The least for the finding that a developer should look at first."""
    finding = symptom.finding
    is_harder = (finding.waived, finding.verdict != "fail", not symptom.blocks_others, bool(finding.shortest))
    return *is_harder, len(finding.changes), symptom.place


def _title(cluster: Cluster, rule: str) -> str:
    first = cluster[0]
    if not first.finding.scenario:
        return f"Sends {first.finding.got}"
    stimulus = " ".join([first.finding.message, ", ".join(first.finding.changes[:3])]).strip()
    # Unless a flag alone does it, the node may mind only some extension headers, such as long ones.
    if first.oddities == [E_OR_PN] and any(symptom.has_only_a_flag for symptom in cluster):
        alike = {symptom.finding.message for symptom in cluster if symptom.oddities == first.oddities}
        stimulus = f"{'messages' if len(alike) > 1 else first.finding.message} {first.oddities[0]}"
    if first.reaction == CRASH:
        return f"Goes down on {stimulus or first.finding.scenario}"
    if first.oddities and not first.finding.is_later_effect:
        if first.reaction == SILENCE:
            return f"Drops {stimulus}"
        if first.is_refusal:
            return f"Answers {stimulus} with {first.reaction}"
        if first.reaction == CARRIED_OUT:
            return f"Acts on {stimulus}"
    return f"Not kept: {rule}"
