"""What changed between two results."""

from typing import NamedTuple

from gtpspec.core.catalogue.rows import AND_MORE
from gtpspec.core.reasons import Code
from gtpspec.core.results import causes, roles
from gtpspec.core.results.model import FINDINGS, JUDGED, VERDICTS, Finding, RequirementResult, Result
from gtpspec.core.results.signatures import unmatched
from gtpspec.errors import UsageError

_LEFT_OUT = (Code.DESELECTED, Code.QUICK, Code.UNSAFE)


class Change(NamedTuple):
    """One requirement's verdicts in two results."""

    requirement: str
    title: str
    before: str
    after: str
    detail: str = ""
    role: str = ""  # among several


class Diff(NamedTuple):
    """The changes by kind."""

    regressions: list[Change]
    fixes: list[Change]
    others: list[Change]
    unjudged: list[Change]  # judged before and not now, though nobody has deselected it
    no_verdict: str = ""  # why the new run cannot be green, whatever it is compared with

    @property
    def changes(self) -> list[list[Change]]:
        return [self.regressions, self.fixes, self.others, self.unjudged]

    @property
    def exit_status(self) -> int:
        if self.regressions:
            return 1
        return 3 if self.unjudged or self.no_verdict else 0


def refuse_other_roles(old: Result, new: Result) -> None:
    """An audit has no role, and may be compared with a run of any one."""
    before, after = ([roles.role_of(part) for part in roles.split(result)] for result in (old, new))
    if set(before) != set(after) and (old.roles or new.roles or all([*before, *after])):
        names = [", ".join(side) or "none" for side in (before, after)]
        raise UsageError(f"the results are of different roles, and cannot be compared: {' against '.join(names)}")


def compare(old: Result, new: Result) -> Diff:
    """A finding that goes away is a fix only if what showed it was judged again: untested is not fixed."""
    refuse_other_roles(old, new)
    if not new.roles:
        return _of_one_role(old, new)
    earlier = {roles.role_of(part): part for part in roles.split(old)}
    whole = Diff([], [], [], [], _why_no_verdict(new))
    for part in roles.split(new):
        role = roles.role_of(part)
        for kind, changes in zip(whole.changes, _of_one_role(earlier[role], part).changes, strict=True):
            kind.extend(change._replace(role=role) for change in changes)
    return whole


def _of_one_role(old: Result, new: Result) -> Diff:
    comparison = Comparison(old, new)
    before, after = ({r.id: r for r in result.requirements} for result in (old, new))
    for name, requirement in (after | before).items():
        was, now = (side[name].verdict if name in side else "not-tested" for side in (before, after))
        is_left_out, was_left_out = _is_left_out(after.get(name), new, old), _is_left_out(before.get(name), old, new)
        if now in FINDINGS or not (is_left_out or was_left_out):
            comparison.add(Change(name, requirement.title, was, now), after.get(name))
    return comparison.diff


def _is_left_out(entry: RequirementResult | None, result: Result, other: Result) -> bool:
    """A selection also leaves out what would have provoked a sender rule."""
    if entry is None:
        return False
    has_own_selection = result.selection not in ([], other.selection)
    return entry.code in _LEFT_OUT or (entry.code == Code.NOT_PROVOKED and has_own_selection)


class Comparison:
    """Sorts each change into its kind, knowing what the old run judged and the new one did not."""

    def __init__(self, old: Result, new: Result) -> None:
        self.old, self.new, self.diff = old, new, Diff([], [], [], [], _why_no_verdict(new))
        self.earlier, self.later = old.findings_by_requirement(), new.findings_by_requirement()
        judged = {scenario.id for scenario in old.scenarios if scenario.verdict in JUDGED}
        self.dropped = {s.id: s for s in new.scenarios if s.id in judged and s.verdict not in JUDGED}
        self.lost = {s.requirement: s for s in self.dropped.values() if s.code not in _LEFT_OUT}
        # A result lists no row of the sweep that --quick or a selection has left out.
        self.rows_left_out = {s.id for s in old.scenarios if s.is_swept} - {s.id for s in new.scenarios}
        self.left_out_before = {
            e.id for entries in (old.requirements, old.scenarios) for e in entries if e.code in _LEFT_OUT
        }
        if old.is_quick or old.selection:
            self.left_out_before |= {s.id for s in new.scenarios if s.is_swept} - {s.id for s in old.scenarios}
        self.gone_nodes = {node.address for node in old.nodes} - {node.address for node in new.nodes}
        self.doubt = self._why_blind()

    def _why_blind(self) -> str:
        """With a bad set-up or with no ping, a scenario can pass because the run is blind to what it failed on."""
        if not self.new.complete:
            return "the new run is not complete"
        if any(scenario.id in self.dropped for scenario in causes.unexplained(self.new)):
            return "the new run is blocked by its set-up"
        if self.old.settings.get("ping") and not self.new.settings.get("ping"):
            return "the new run pinged no host behind the node"
        return ""

    def add(self, change: Change, entry: RequirementResult | None) -> None:
        """`entry` is the new result's, if that has the requirement."""
        diff, name, was, now = self.diff, change.requirement, change.before, change.after
        added = self._new_failures(name)
        removed = [finding for finding, _ in only_in(self.earlier.get(name, []), self.later.get(name, []))]
        # How far a run gets before it is cut short is chance.
        is_chance = was == "inconclusive" and not self.old.complete and not self.new.complete
        if is_chance:
            diff.others.extend([change] if was != now else [])
        elif now in FINDINGS and (self._is_worse(change) or added):
            diff.regressions.append(change._replace(detail=min(added, default="")))
        elif name in self.lost:
            diff.unjudged.append(change._replace(detail=self.lost[name].reason))
        elif was in JUDGED and now not in JUDGED:
            kind = diff.others if self._may_go_unjudged(was, entry) else diff.unjudged
            kind.append(change._replace(detail=entry.reason if entry else "deselected"))
        elif any(map(self.is_out_of_sight, removed)):
            kind = diff.unjudged if self.doubt or self.lost else diff.others
            kind.append(change._replace(detail=self.doubt or "what showed the finding was not judged again"))
        elif VERDICTS.index(now) < VERDICTS.index(was) and now in FINDINGS:
            diff.others.append(change._replace(detail="what shows it was deselected before"))
        elif was in FINDINGS and (was != now or removed):
            diff.fixes.append(change._replace(detail="in part" if now in FINDINGS else ""))
        elif was != now:
            diff.others.append(change)

    def _was_left_out(self, finding: Finding) -> bool:
        return (finding.scenario or finding.requirement) in self.left_out_before

    def _is_worse(self, change: Change) -> bool:
        """What the old run left out may have failed then too."""
        decisive = [finding for finding in self.later[change.requirement] if finding.verdict == change.after]
        is_unknown = bool(decisive) and all(map(self._was_left_out, decisive))
        return VERDICTS.index(change.after) < VERDICTS.index(change.before) and not is_unknown

    def _new_failures(self, requirement: str) -> list[str]:
        earlier = self.earlier.get(requirement, [])
        # In a blind run, a scenario that failed before may only have been looked at by other means.
        excused = {finding.scenario for finding in earlier if finding.scenario and self.doubt}
        added = only_in([f for f in self.later.get(requirement, []) if not self._was_left_out(f)], earlier)
        return [f"{f.node} {signature}".strip() for f, signature in added if f.scenario not in excused]

    def _may_go_unjudged(self, was: str, entry: RequirementResult | None) -> bool:
        """A selection provokes less, and two captures never hold the same situations."""
        if entry is None or (self.new.mode == "audit" and was == "pass"):
            return True
        return entry.verdict == "not-tested" and self.new.selection not in ([], self.old.selection)

    def is_out_of_sight(self, finding: Finding) -> bool:
        """Whether the finding may be missing from the new run only because that run did not look."""
        if self.doubt or finding.node in self.gone_nodes:
            return True
        if (finding.scenario or finding.seen_in.partition(AND_MORE)[0]) in self.rows_left_out:
            return True
        if finding.scenario:
            return finding.scenario in self.dropped
        if any(entry.get("is_cut") for entry in self.new.captures):  # it may be the same capture, copied in part
            return max(finding.frames, default=0) > self.new.packets.get("frames", 0)
        return bool(self.lost) or finding.seen_in in self.dropped  # any scenario may provoke a sender rule's breach


def only_in(findings: list[Finding], others: list[Finding]) -> list[tuple[Finding, str]]:
    """The failures among one requirement's findings that the others do not have for the same node."""
    failures: list[tuple[Finding, str]] = []
    for finding in findings:
        known = [signature for other in others if other.node == finding.node for signature in other.signatures]
        failures += [(finding, signature) for signature in unmatched(finding.signatures, known)]
    return failures


def _why_no_verdict(result: Result) -> str:
    if not result.complete:
        return result.partial or "it is not complete"
    if blocked := [scenario for scenario in causes.unexplained(result) if scenario.required]:
        return causes.summary(blocked)
    return "" if result.tested else "no requirement was tested"
