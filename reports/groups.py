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
from gtpspec.reports.titles import Title, title_of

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
    rules = {requirement.id: requirement.title for requirement in result.requirements}
    ranked = [_group(cluster, rules) for symptoms in of_node.values() for cluster in _clusters(symptoms)]
    return [group for _, group in sorted(ranked, key=lambda pair: pair[0])]


def _clusters(symptoms: list[Symptom]) -> list[Cluster]:
    clusters = _by_oddity_and_reaction(symptoms)
    clusters = _merged(clusters, _is_strong_sign)
    clusters = _merged(clusters, _same_wrong_acceptance(symptoms))
    clusters = _with_rest_of_requirement(clusters)  # only now, or what it adds would link one cause to the next
    clusters = _with_rows_of_same_requirements(clusters)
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


def _same_wrong_acceptance(symptoms: list[Symptom]) -> Sign:
    """A sender rule that is broken only where the node accepts what it should not is a part of that fault."""
    accepted = {s.finding.scenario for s in symptoms if s.reaction == CARRIED_OUT and s.cause}
    parts = {s.place for s in symptoms if not s.finding.scenario and s.seen_in and s.seen_in <= accepted}

    def is_part(breach: Symptom, other: Symptom) -> bool:
        return breach.place in parts and other.reaction == CARRIED_OUT and _share_a_scenario(breach, other)

    return lambda one, other: is_part(one, other) or is_part(other, one)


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


def _with_rows_of_same_requirements(clusters: list[Cluster]) -> list[Cluster]:
    """Rows of the sweep that break the same requirements by the same reaction, whichever IEs they change."""
    merged: defaultdict[object, Cluster] = defaultdict(list)
    for place, cluster in enumerate(clusters):
        has_rows = any(symptom.is_swept for symptom in cluster) and not _is_crash(cluster)
        merged[(frozenset(_requirements(cluster)), cluster[0].reaction) if has_rows else place] += cluster
    return list(merged.values())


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
        is_same_stimulus = first.message and one.stimulus == other.stimulus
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
        if one.marked_fields or other.marked_fields:
            is_alike = _share_a_field(one, other) and (first.message == second.message or _share_a_scenario(one, other))
        else:
            is_alike = _share_a_scenario(one, other)
        return one.reaction == other.reaction or (is_rare and is_alike)
    return any(sign(one, other) for sign in _SIGNS)


def _share_a_scenario(one: Symptom, other: Symptom) -> bool:
    for breach, rest in ((one, other), (other, one)):
        if breach.finding.count > RARE and breach.finding.message not in rest.messages:
            return False
    return bool(one.seen_in & other.seen_in)


def _share_a_step(one: Symptom, other: Symptom) -> bool:
    return bool(one.suspect_steps & other.suspect_steps)


def _share_a_field(one: Symptom, other: Symptom) -> bool:
    return bool(one.marked_fields & other.marked_fields)


def _share_a_stimulus(one: Symptom, other: Symptom) -> bool:
    if one.finding.message != other.finding.message:
        return False
    is_changed_alike = bool(one.finding.changes) and one.finding.changes == other.finding.changes
    is_ignored_alike = one.is_ignored and other.is_ignored and not one.finding.changes and not other.finding.changes
    return is_changed_alike or is_ignored_alike or not (one.is_request or other.is_request)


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
    is_undelivered = cause.finding.message in ("G-PDU", "") and not cause.failed_step.startswith("the node sends")
    return cause.blocks_others and is_undelivered and effect.is_about_traffic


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


def _group(cluster: Cluster, rules: dict[str, str]) -> tuple[tuple[int, ...], Group]:
    """With its rank: crashes, then failures, then warnings, and among each a refusal of service first."""
    titles = {symptom.place: title_of(symptom, rules[symptom.finding.requirement]) for symptom in cluster}
    cluster.sort(key=lambda symptom: _plainness(symptom, titles[symptom.place]))
    first, requirements = cluster[0], _requirements(cluster)
    title = _about_flags(cluster) or titles[first.place]
    verdict = strongest([symptom.finding.verdict for symptom in cluster])
    places = [symptom.place for symptom in cluster]
    group = Group(title.text, requirements, verdict, places, _is_crash(cluster), first.finding.node)
    group.is_refusal_of_service = title.is_refusal_of_service
    urgency = (not title.is_refusal_of_service, not (title.is_refusal_of_service and first.blocks_others))
    return (not group.is_crash, VERDICTS.index(verdict), *urgency, -len(requirements)), group


def _plainness(symptom: Symptom, title: Title) -> tuple[int, ...]:
    """The least for the finding that a developer should look at first."""
    finding = symptom.finding
    is_milder = (symptom.reaction != CRASH, finding.waived, finding.verdict != "fail", not symptom.blocks_others)
    is_harder = (bool(finding.shortest), symptom.is_in_preamble, not title.is_refusal_of_service)
    is_generated = (symptom.is_swept or bool(finding.like), not finding.like)
    # Of refusals, the order of the clauses puts a procedure's own valid request before the oddities of error handling.
    changes = bool(finding.changes) if title.is_refusal_of_service else len(finding.changes)
    return *is_milder, symptom.is_incidental, *is_harder, *is_generated, changes, symptom.place


def _about_flags(cluster: Cluster) -> Title | None:
    """Unless a flag alone does it, the node may mind only some extension headers, such as long ones."""
    first = cluster[0]
    if first.oddities != [E_OR_PN] or not any(symptom.has_only_a_flag for symptom in cluster):
        return None
    alike = {symptom.finding.message for symptom in cluster if symptom.oddities == first.oddities}
    return Title(f"Drops {'messages' if len(alike) > 1 else f'{first.finding.message}s'} {E_OR_PN}", True)
