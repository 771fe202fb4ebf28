"""A result of several roles: joined from one result for each, and split into those again.

Roles share the IDs of requirements and scenarios, so whatever looks one up by its ID works on the split results.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from gtpspec.core.reasons import Code
from gtpspec.core.results.model import FINDINGS, VERDICTS, RequirementResult, Result, RoleResult, strongest

# The fields of a requirement that differ from role to role, as they are where a role's entry leaves them out.
_BY_ROLE: dict[str, Any] = {"verdict": "", "reason": "", "code": "", "packets": 0, "waiver": "", "stale_waiver": ""}


def role_of(result: Result | RoleResult) -> str:
    """Empty for an audit."""
    return str(result.node.get("role", ""))


def is_whole(result: Result) -> bool:
    """Whether a stored result can be split."""
    names = {role_of(role) for role in result.roles}
    named = {entry.role for entries in (result.scenarios, result.findings, result.incidents) for entry in entries}
    return (
        named <= names
        and all(requirement.roles.keys() == names for requirement in result.requirements)
        and all(result.findings[place].role == group.role for group in result.groups for place in group.findings)
    )


def split(result: Result) -> list[Result]:
    """A result for each role, with the frame numbers of the whole evidence. One of a single role is its own part."""
    return [_part(result, role) for role in result.roles] or [result]


def _part(whole: Result, role: RoleResult) -> Result:
    name = role_of(role)
    own = [place for place, finding in enumerate(whole.findings) if finding.role == name]
    places = {place: new_place for new_place, place in enumerate(own)}
    return replace(
        whole,
        **vars(role),
        roles=[],
        requirements=[_for_role(requirement, name) for requirement in whole.requirements],
        findings=[whole.findings[place] for place in own],
        groups=[replace(g, findings=[places[p] for p in g.findings]) for g in whole.groups if g.role == name],
        scenarios=[scenario for scenario in whole.scenarios if scenario.role == name],
        incidents=[incident for incident in whole.incidents if incident.role == name],
    )


def _for_role(requirement: RequirementResult, role: str) -> RequirementResult:
    own = {key: requirement.roles[role].get(key, empty) for key, empty in _BY_ROLE.items()}
    return replace(requirement, roles={}, **own)


def join(results: Sequence[Result]) -> Result:
    """Their frames are already numbered through. The exit status and the conclusion are left to be worked out."""
    parts, first = {role_of(result): result for result in results}, results[0]
    whole = Result(
        suite=first.suite,
        started=first.started,
        seconds=round(sum(result.seconds for result in results), 2),
        self_test=any(result.self_test for result in results),
        node=_node(results),
        standards=first.standards,
        capabilities=_in_common([result.capabilities for result in results]),
        settings=_in_common([result.settings for result in results]),
        defaults=_in_common([result.defaults for result in results]),
        complete=all(result.complete for result in results),
        partial="; ".join(_attributed({role: [part.partial] for role, part in parts.items()})),
        selection=list(dict.fromkeys(clause for result in results for clause in result.selection)),
        gate=_attributed({role: part.gate for role, part in parts.items()}),
        notes=_attributed({role: part.notes for role, part in parts.items()}),
        errors=_attributed({role: part.errors for role, part in parts.items()}),
        packets={key: sum(result.packets[key] for result in results) for key in first.packets},
    )
    for role, part in parts.items():
        whole.roles.append(RoleResult(**{item.name: getattr(part, item.name) for item in fields(RoleResult)}))
        earlier = len(whole.findings)
        whole.groups += [replace(g, role=role, findings=[earlier + p for p in g.findings]) for g in part.groups]
        whole.findings += [replace(finding, role=role) for finding in part.findings]
        whole.scenarios += [replace(scenario, role=role) for scenario in part.scenarios]
        whole.incidents += [replace(incident, role=role) for incident in part.incidents]
    whole.groups.sort(key=lambda g: (not g.is_crash, VERDICTS.index(g.verdict), not g.is_refusal_of_service))
    for alike in zip(*(result.requirements for result in results), strict=True):
        whole.requirements.append(_worst(dict(zip(parts, alike, strict=True))))
    return whole


def _listed(values: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, values)))


def _node(results: Sequence[Result]) -> dict[str, Any]:
    nodes = [result.node for result in results]
    node: dict[str, Any] = {key: _listed(one[key] for one in nodes) for key in ("name", "host", "adapter", "role")}
    node["gtp_versions"] = sorted({version for one in nodes for version in one["gtp_versions"]})
    return _in_common(nodes) | node


def _in_common(tables: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in tables[0].items() if all(table.get(key) == value for table in tables)}


def _attributed(texts: Mapping[str, Sequence[str]]) -> list[str]:
    """Each text once, behind the roles that have it, unless they all do."""
    found = []
    for text in dict.fromkeys(text for own in texts.values() for text in own if text):
        roles = [role for role, own in texts.items() if text in own]
        found.append(text if len(roles) == len(texts) else f"{', '.join(roles)}: {text}")
    return found


def _worst(by_role: Mapping[str, RequirementResult]) -> RequirementResult:
    bound = {role: one for role, one in by_role.items() if one.code != Code.OTHER_ROLE}
    verdict = strongest([one.verdict for one in by_role.values()])
    worst = next(one for one in (bound or by_role).values() if one.verdict == verdict)
    reasons = _attributed({role: [one.reason] if one.verdict == verdict else [] for role, one in bound.items()})
    troubled = [one for one in bound.values() if one.verdict in (*FINDINGS, "inconclusive")]
    return replace(
        worst,
        reason="; ".join(reasons) if bound else f"binds none of the roles {', '.join(by_role)} as they were tested",
        packets=sum(one.packets for one in by_role.values()),
        waiver=worst.waiver if all(one.waiver for one in troubled) else "",
        stale_waiver="; ".join(_attributed({role: [one.stale_waiver] for role, one in by_role.items()})),
        roles={role: {k: getattr(one, k) for k in _BY_ROLE if getattr(one, k)} for role, one in by_role.items()},
    )
