"""Reads feature files into the catalogue, and refuses what would make a verdict untraceable."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from gherkin.errors import ParserError
from gherkin.parser import Parser
from gherkin.pickles.compiler import Compiler

from gtpspec import features
from gtpspec.core.catalogue import cache, tags
from gtpspec.core.catalogue.model import Catalogue, Requirement, Scenario, Scope, Step
from gtpspec.errors import UsageError

BUILT_IN = Path(features.__file__).parent
ENCODING = "utf-8-sig"
_STEP_KINDS = {"Context": "given", "Action": "when", "Outcome": "then"}
_Node = dict[str, Any]


def load(own_folders: Iterable[str] = ()) -> Catalogue:
    found: dict[str, Requirement] = {}
    folders = [BUILT_IN, *map(Path, own_folders)]
    files = [[file.resolve() for file in _files(folder)] for folder in folders]
    built_in = dict(zip(files[0], cache.documents(files[0], _parsed), strict=True))
    for file in dict.fromkeys(chain.from_iterable(files)):
        for requirement in _FeatureFile(file).requirements(built_in.get(file) or _parsed(file)):
            if earlier := found.get(requirement.id):
                where = f"{earlier.file}:{earlier.line}"
                raise UsageError(f"{file}:{requirement.line}: the ID {requirement.id} is already used at {where}")
            found[requirement.id] = requirement
    return Catalogue(found.values())


def _files(folder: Path) -> list[Path]:
    files = sorted(folder.rglob("*.feature"))
    if not files:
        raise UsageError(f"{folder}: {'holds no .feature file' if folder.is_dir() else 'no such folder'}")
    return files


def _parsed(path: Path) -> Any:
    try:
        return Parser().parse(path.read_text(ENCODING))
    except UnicodeError:
        raise UsageError(f"{path}: Gherkin is read as UTF-8; save the file that way") from None
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except ParserError as error:
        raise UsageError(f"{path}: {' '.join(str(error).splitlines()[:2])}") from None


class _FeatureFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.templates: set[str] = set()
        self.ids: set[str] = set()

    def error(self, node: _Node, text: str) -> UsageError:
        return UsageError(f"{self.path}:{node['location']['line']}: {text}")

    def scope(self, outer: Scope, node: _Node) -> Scope:
        try:
            return tags.narrowed(outer, _tag_names(node))
        except ValueError as error:
            raise self.error(node, str(error)) from None

    def requirements(self, document: _Node) -> Iterator[Requirement]:
        feature = document.get("feature")
        if not feature:
            raise UsageError(f"{self.path}: holds no Feature")
        for child in feature["children"]:
            if "scenario" in child:
                raise self.error(child["scenario"], "a scenario must stand under a Rule")
            if "rule" in child:
                yield self.requirement(feature, child["rule"])

    def requirement(self, feature: _Node, rule: _Node) -> Requirement:
        ids = [name for name in _tag_names(rule) if tags.ID.fullmatch(name)]
        scope = self.scope(self.scope(Scope(), feature), rule)
        if len(ids) != 1:
            raise self.error(rule, "a Rule needs exactly one ID tag, such as @29.060/11.1.9-1")
        if not scope.level:
            raise self.error(rule, f"{ids[0]} needs a level: @shall, @should or @may")
        description = " ".join(textwrap.dedent(rule["description"]).split())
        topic = feature["name"].partition(", ")[2] or feature["name"]
        requirement = Requirement(ids[0], rule["name"], description, topic, scope, self.path, rule["location"]["line"])
        background = [
            step
            for node in (feature, rule)
            for child in node["children"]
            for step in child.get("background", {}).get("steps", [])
        ]
        for child in rule["children"]:
            if "scenario" in child:
                requirement.scenarios += self.scenarios(requirement, child["scenario"], background)
        if not requirement.is_testable and (requirement.scenarios or not description):
            raise self.error(rule, "an @untested Rule has no scenario, and its description gives the reason")
        if requirement.is_testable and not requirement.scenarios and not requirement.is_sender_rule:
            raise self.error(rule, f"{ids[0]} has no scenario; tag it @untested and give the reason")
        return requirement

    def scenarios(self, requirement: Requirement, node: _Node, background: list[_Node]) -> Iterator[Scenario]:
        if node["name"] in self.templates:  # pytest-bdd would keep the last one without a word
            raise self.error(node, f"the scenario name '{node['name']}' is repeated")
        self.templates.add(node["name"])
        written = background + node["steps"]
        steps = self.steps(written)
        if not any(step.kind == "then" for step in steps):
            raise self.error(node, "a scenario needs a Then step, or it could never fail")
        places = list(self.places(node, self.scope(requirement.scope, node)))
        table_tags = frozenset(name for table in node["examples"] for name in _tag_names(table))
        for row, ((place, scope), pickle) in enumerate(zip(places, _expanded(node | {"steps": written}), strict=True)):
            name = pickle["name"]
            identifier = f"{requirement.id}/{'-'.join(re.findall(r'[^_ ]+', re.sub(_NOT_WORD, ' ', name.lower())))}"
            if identifier in self.ids:
                raise self.error(place, f"the scenario name '{name}' is repeated; name an outline after its columns")
            self.ids.add(identifier)
            filled = tuple(step._replace(text=new["text"]) for step, new in zip(steps, pickle["steps"], strict=True))
            line = place["location"]["line"]
            yield Scenario(
                identifier, requirement.id, name, filled, scope, self.path, line, node["name"], row, table_tags
            )

    def places(self, node: _Node, scope: Scope) -> Iterator[tuple[_Node, Scope]]:
        """Where each scenario stands, and its scope: the node itself, or each row of an outline."""
        if not node["examples"]:
            yield node, scope
        for table in node["examples"]:
            if not table["tableBody"]:
                raise self.error(table, "an Examples table needs a row")
            table_scope = self.scope(scope, table)
            for row in table["tableBody"]:
                yield row, table_scope

    def steps(self, nodes: list[_Node]) -> list[Step]:
        steps: list[Step] = []
        for node in nodes:
            kind = _STEP_KINDS.get(node["keywordType"]) or (steps[-1].kind if steps else None)
            if kind is None:
                raise self.error(node, "the first step must be a Given, When or Then")
            steps.append(Step(node["keyword"].strip(), node["text"], kind, node["location"]["line"], node["text"]))
        return steps


_NOT_WORD = re.compile(r"\W")


def _tag_names(node: _Node) -> list[str]:
    return [tag["name"][1:] for tag in node["tags"]]


def _expanded(scenario: _Node) -> list[Any]:
    """gherkin's pickles for one scenario: one for each row of an outline."""
    if not scenario["examples"]:
        return [scenario]  # it has the name and the steps that its pickle would
    for table in scenario["examples"]:
        for cell in table["tableHeader"]["cells"]:
            cell["value"] = re.escape(cell["value"])  # gherkin takes a column's name for a regular expression
    document: Any = {"uri": "", "feature": {"tags": [], "language": "en", "children": [{"scenario": scenario}]}}
    return Compiler().compile(document)
