"""Reads feature files into the catalogue, and refuses what would make a verdict untraceable."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from gtpspec import features
from gtpspec.config.roles import ROLES
from gtpspec.core.catalogue import cache, documents, tags
from gtpspec.core.catalogue.documents import Node
from gtpspec.core.catalogue.model import Catalogue, Outline, Requirement, Scenario, Scope, Step, scenario_id
from gtpspec.errors import UsageError

BUILT_IN = Path(features.__file__).parent
_STEP_KINDS = {"Context": "given", "Action": "when", "Outcome": "then"}


def load(own_folders: Iterable[str] = ()) -> Catalogue:
    found: dict[str, Requirement] = {}
    parsed = cache.parsed(_files(BUILT_IN))
    for folder in own_folders:
        parsed |= {file: documents.parsed(file) for file in _files(Path(folder)) if file not in parsed}
    for file, document in parsed.items():
        for requirement in _FeatureFile(file).requirements(document):
            if earlier := found.get(requirement.id):
                where = f"{earlier.file}:{earlier.line}"
                raise UsageError(f"{file}:{requirement.line}: the ID {requirement.id} is already used at {where}")
            found[requirement.id] = requirement
    return Catalogue(found.values())


def _files(folder: Path) -> list[Path]:
    files = sorted(folder.rglob("*.feature"))
    if not files:
        raise UsageError(f"{folder}: {'holds no .feature file' if folder.is_dir() else 'no such folder'}")
    return [file.resolve() for file in files]


class _FeatureFile:
    def __init__(self, path: Path) -> None:
        self.path, self.is_built_in = path, path.is_relative_to(BUILT_IN.resolve())
        self.templates: set[str] = set()
        self.ids: set[str] = set()

    def error(self, node: Node, text: str) -> UsageError:
        return UsageError(f"{self.path}:{node['location']['line']}: {text}")

    def scope(self, outer: Scope, node: Node) -> Scope:
        try:
            return tags.narrowed(outer, _tag_names(node))
        except ValueError as error:
            raise self.error(node, str(error)) from None

    def requirements(self, document: Node) -> Iterator[Requirement]:
        feature = document.get("feature")
        if not feature:
            raise UsageError(f"{self.path}: holds no Feature")
        for child in feature["children"]:
            if "scenario" in child:
                raise self.error(child["scenario"], "a scenario must stand under a Rule")
            if "rule" in child:
                yield self.requirement(feature, child["rule"])

    def requirement(self, feature: Node, rule: Node) -> Requirement:
        ids = [name for name in _tag_names(rule) if tags.ID.fullmatch(name)]
        scope = self.scope(self.scope(Scope(), feature), rule)
        if len(ids) != 1:
            raise self.error(rule, "a Rule needs exactly one ID tag, such as @29.060/11.1.9-1")
        if self.is_built_in:
            protocols = set(features.STANDARDS[ids[0].partition("/")[0]].protocols)
            scope = replace(
                scope, roles=frozenset(role for role in scope.roles if protocols & set(ROLES[role].protocols))
            )
        if not scope.level:
            raise self.error(rule, f"{ids[0]} needs a level: @shall, @should or @may")
        description = " ".join(textwrap.dedent(rule["description"]).split())
        topic = feature["name"].partition(", ")[2] or feature["name"]
        requirement = Requirement(ids[0], rule["name"], description, topic, scope, self.path, rule["location"]["line"])
        for child in rule["children"]:
            if "scenario" in child:
                requirement.scenarios += self.scenarios(requirement, child["scenario"])
                requirement.outlines += self.outlines(requirement, child["scenario"])
        has_scenarios = requirement.scenarios or requirement.outlines
        if not requirement.is_testable and (has_scenarios or not description):
            raise self.error(rule, "an @untested Rule has no scenario, and its description gives the reason")
        if requirement.is_testable and not has_scenarios and not requirement.is_sender_rule:
            raise self.error(rule, f"{ids[0]} has no scenario; tag it @untested and give the reason")
        return requirement

    def scenarios(self, requirement: Requirement, node: Node) -> Iterator[Scenario]:
        if node["name"] in self.templates:  # pytest-bdd would keep the last one without a word
            raise self.error(node, f"the scenario name '{node['name']}' is repeated")
        self.templates.add(node["name"])
        steps = self.steps(node["steps"])
        if not any(step.kind == "then" for step in steps):
            raise self.error(node, "a scenario needs a Then step, or it could never fail")
        places = list(self.places(node, self.scope(requirement.scope, node)))
        table_tags = _table_tags(node)
        for row, ((place, scope), (name, texts)) in enumerate(zip(places, node["rows"], strict=True)):
            identifier = scenario_id(requirement.id, name)
            if identifier in self.ids:
                raise self.error(place, f"the scenario name '{name}' is repeated; name an outline after its columns")
            self.ids.add(identifier)
            filled = tuple(map(Step.filled, steps, texts))
            line = place["location"]["line"]
            yield Scenario(
                identifier, requirement.id, name, filled, scope, self.path, line, node["name"], row, table_tags
            )

    def outlines(self, requirement: Requirement, node: Node) -> Iterator[Outline]:
        """One for each `Examples` block without rows."""
        for table in (table for table in node["examples"] if not table["tableBody"]):
            if not table["name"] or not table.get("tableHeader"):
                raise self.error(table, "an Examples table needs a row, or a header and the name of the sweep's rows")
            name, steps, line = node["name"], tuple(self.steps(node["steps"])), table["location"]["line"]
            scope = self.scope(self.scope(requirement.scope, node), table)
            template = Scenario("", requirement.id, name, steps, scope, self.path, line, name, 0, _table_tags(node))
            columns = tuple(cell["value"].replace("\\", "") for cell in table["tableHeader"]["cells"])
            yield Outline(template, table["name"], columns)

    def places(self, node: Node, scope: Scope) -> Iterator[tuple[Node, Scope]]:
        """Where each scenario stands, and its scope: the node itself, or each row of an outline."""
        if not node["examples"]:
            yield node, scope
        for table in node["examples"]:
            table_scope = self.scope(scope, table)
            for row in table["tableBody"]:
                yield row, table_scope

    def steps(self, nodes: list[Node]) -> list[Step]:
        steps: list[Step] = []
        for node in nodes:
            kind = _STEP_KINDS.get(node["keywordType"]) or (steps[-1].kind if steps else None)
            if kind is None:
                raise self.error(node, "the first step must be a Given, When or Then")
            steps.append(Step(node["keyword"].strip(), node["text"], kind, node["location"]["line"], node["text"]))
        return steps


def _table_tags(node: Node) -> frozenset[str]:
    return frozenset(name for table in node["examples"] for name in _tag_names(table))


def _tag_names(node: Node) -> tuple[str, ...]:
    return tuple(tag["name"][1:] for tag in node["tags"])
