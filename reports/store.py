"""Reads and writes result.json."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from gtpspec.core import results
from gtpspec.core.results import roles
from gtpspec.core.results.model import (
    FORMAT,
    Finding,
    Group,
    Incident,
    NodeResult,
    PeerResult,
    RequirementResult,
    Result,
    RoleResult,
    ScenarioResult,
)
from gtpspec.errors import UsageError
from gtpspec.reports import released_formats, self_test

RESULT = "result.json"
EVIDENCE = "evidence.pcapng"
SCHEMA = Path(results.__file__).with_name("result.schema.json")
_LISTS = {
    "requirements": RequirementResult,
    "scenarios": ScenarioResult,
    "groups": Group,
    "findings": Finding,
    "incidents": Incident,
    "nodes": NodeResult,
    "peers": PeerResult,
    "roles": RoleResult,
}
_OF_SEVERAL_ROLES = ("role", "roles")
T = TypeVar("T")


def dumps(result: Result) -> str:
    """One line an entry: small, quick to write, and fit for grep and diff."""

    def render(key: str, value: Any) -> str:
        if key not in _LISTS or not value:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"  {json.dumps(_stored(entry))}" for entry in value) + "\n ]"

    return "{\n" + ",\n".join(f' "{key}": {render(key, value)}' for key, value in _stored(result).items()) + "\n}\n"


def _stored(entry: object) -> dict[str, Any]:
    return {k: value for k, value in vars(entry).items() if k != "retest" and (value or k not in _OF_SEVERAL_ROLES)}


def load(folder: Path) -> Result:
    import jsonschema

    path = folder / RESULT
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}; give the folder that a run wrote with --out") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: not valid JSON: {error}") from None
    if isinstance(document, dict) and isinstance(document.get("format"), int) and document["format"] > FORMAT:
        raise UsageError(f"{path}: format {document['format']} is from a later gtpspec; this one reads format {FORMAT}")
    validator = jsonschema.Draft202012Validator(json.loads(SCHEMA.read_text()))
    if problem := next(validator.iter_errors(document), None):
        raise UsageError(f"{path}: not a gtpspec result: at {problem.json_path}, {problem.message[:200]}")
    document |= {key: [_build(kind, entry) for entry in document.get(key, [])] for key, kind in _LISTS.items()}
    result = _build(Result, document | {"retest": None})
    self_test.mark(result)  # an earlier version did not
    released_formats.add_codes(result)
    released_formats.add_can_restart(result)
    known = {requirement.id for requirement in result.requirements}
    if unknown := {finding.requirement for finding in result.findings} - known:
        raise UsageError(f"{path}: has a finding for {min(unknown)}, which it does not list")
    if any(not 0 <= place < len(result.findings) for group in result.groups for place in group.findings):
        raise UsageError(f"{path}: has a group with a finding that it does not list")
    if result.roles and not roles.is_whole(result):
        raise UsageError(f"{path}: does not say for each entry which of its roles it belongs to")
    return result


def _build(kind: type[T], entry: dict[str, Any]) -> T:
    names = {item.name for item in fields(kind)}  # type: ignore[arg-type]
    return kind(**{key: value for key, value in entry.items() if key in names})
