"""Works out what has become of an earlier result's findings, and keeps that as retest.json."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from gtpspec.core.results import roles
from gtpspec.core.results.model import JUDGED, Finding, RequirementResult, Result
from gtpspec.core.results.retest import FIXED, NEW, NOT_RETESTED, STATES, STILL_FAILING, Retest, Retested
from gtpspec.errors import UsageError
from gtpspec.reports import manifest, signature, store, view
from gtpspec.reports.diff import Comparison, only_in, refuse_other_roles

_TEXT = {"type": "string"}
_ENTRY = {"type": "object", "properties": {"state": {"enum": list(STATES)}}, "additionalProperties": _TEXT}
_SCHEMA = {
    "type": "object",
    "required": ["requirements"],
    "properties": {"problems": {"type": "array", "items": _TEXT}, "requirements": {"type": "array", "items": _ENTRY}},
    "additionalProperties": _TEXT,
}


class Earlier(NamedTuple):
    """The result that a re-test goes back to."""

    result: Result
    sha256: str
    problems: list[str]


def read_earlier(folder: Path) -> Earlier:
    result = store.load(folder)
    problems = manifest.problems(folder) + signature.problems(folder)
    return Earlier(result, manifest.digest(folder / store.RESULT), problems)


def since(earlier: Earlier, new: Result) -> Retest:
    """`new` may be of fewer roles: the findings of the others are then not re-tested."""
    old, parts = earlier.result, {roles.role_of(part): part for part in roles.split(new)}
    if old.mode != new.mode:
        raise UsageError("one result is of a run and the other of an audit, so neither is a re-test of the other")
    if not parts.keys() <= {roles.role_of(part) for part in roles.split(old)}:
        refuse_other_roles(old, new)
    if new.self_test and not old.self_test:
        raise UsageError("a self-test of gtpspec's reference node is no re-test of another node")
    details = view.report_details(old)
    name, number, build = str(old.node.get("name", "")), details.get("number", ""), details.get("build", "")
    retest = Retest(name, old.started, old.conclusion, earlier.sha256, number, build, earlier.problems)
    for part in roles.split(old):
        role = roles.role_of(part)
        for entry in _retested(part, parts[role]) if role in parts else _left_out(part):
            entry.role = role if old.roles else ""
            retest.requirements.append(entry)
    return retest


def _left_out(old: Result) -> list[Retested]:
    findings = old.findings_by_requirement()
    failed = (requirement for requirement in old.requirements if findings[requirement.id])
    return [Retested(r.id, r.title, NOT_RETESTED, r.verdict, "not-tested", "this role was left out") for r in failed]


def _retested(old: Result, new: Result) -> list[Retested]:
    comparison, entries = Comparison(old, new), []
    before, after = ({r.id: r for r in result.requirements} for result in (old, new))
    for name, requirement in (before | after).items():
        earlier, later = comparison.earlier.get(name, []), comparison.later.get(name, [])
        was, now = (side[name].verdict if name in side else "not-tested" for side in (before, after))
        if earlier and later:
            state, detail = STILL_FAILING, _how_it_fails_now(earlier, later)
        elif later:
            state, detail = NEW, _got(later[0]) + ("" if was in JUDGED else "; not judged before")
        elif earlier:
            detail = _why_not_retested(comparison, earlier, after.get(name))
            state = NOT_RETESTED if detail else FIXED
        else:
            continue
        entries.append(Retested(name, requirement.title, state, was, now, detail))
    return entries


def _got(finding: Finding) -> str:
    return f"{finding.node}: got {finding.got}" if finding.node else f"got {finding.got}"


def _how_it_fails_now(earlier: list[Finding], later: list[Finding]) -> str:
    if added := only_in(later, earlier):
        return f"with a failure that it did not show before: {_got(added[0][0])}"
    return _got(later[0])


def _why_not_retested(comparison: Comparison, findings: list[Finding], now: RequirementResult | None) -> str:
    """Empty if the findings are shown to be gone."""
    if now is None:
        return "this test does not have the requirement"
    if now.verdict != "pass":
        return now.reason
    if any(map(comparison.is_out_of_sight, findings)):
        return comparison.doubt or "what showed the finding was not judged again"
    return ""


def dumps(retest: Retest) -> str:
    return json.dumps(asdict(retest), indent=1) + "\n"


def load(folder: Path) -> Retest | None:
    import jsonschema

    path = folder / manifest.RETEST
    if not path.is_file():
        return None
    try:
        document = json.loads(path.read_bytes())
        jsonschema.validate(document, _SCHEMA)
        return Retest(**document | {"requirements": [Retested(**entry) for entry in document["requirements"]]})
    except (ValueError, TypeError, RecursionError, jsonschema.ValidationError):
        raise UsageError(f"{path} is damaged: write it anew with --since") from None
