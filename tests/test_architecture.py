import ast
import graphlib
import re

import pytest

from gtpspec.config.roles import ROLES
from gtpspec.runner.verdicts import Outcome, VerdictBook
from tests.support import ROOT

# A part may import those of the layers before its own.
LAYERS = [
    {"errors", "text", "lost_terminal", "build", "features"},
    {"config", "progress"},
    {"core", "adapter"},
    {"protocols"},
    {"reference", "capture", "tester"},
    {"sut_adapters", "roles", "reports", "audit"},
    {"steps"},
    {"packets"},
    {"runner"},
    {"plugin", "check", "extract", "send", "serve"},
    {"cli"},
    {"__main__"},
]
NEVER = {
    "steps": {"sut_adapters", "reference"},
    "roles": {"reference"},
    "reports": {"tester"},
}
LAYER_OF = {part: number for number, layer in enumerate(LAYERS) for part in layer}
SOURCES = [
    path for folder in ("gtpspec", "steps", "sut_adapters", "reports") for path in sorted((ROOT / folder).rglob("*.py"))
]
MAY_TEST_VERSIONS = {"protocols", "reference", "config"}


def part_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[1] if parts[0] == "gtpspec" else parts[0]


def files_of(*parts):
    return [path for path in SOURCES if part_of(path) in parts]


def nodes(path, kind):
    return [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, kind)]


def imported(path):
    """Dotted names below gtpspec, as lists."""
    for node in nodes(path, ast.Import | ast.ImportFrom):
        assert not getattr(node, "level", 0), "relative imports would hide from this check"
        for alias in node.names:
            parts = ".".join(filter(None, [getattr(node, "module", ""), alias.name])).split(".")
            if parts[0] == "gtpspec" and parts[1:] not in ([], ["__version__"]):
                yield parts[1:]


@pytest.mark.parametrize("part", sorted(LAYER_OF))
def test_imports_point_one_way(part):
    allowed = {other for other, layer in LAYER_OF.items() if layer < LAYER_OF[part]} - NEVER.get(part, set())
    found = {(path.name, name[0]) for path in files_of(part) for name in imported(path)}
    assert {(file, other) for file, other in found if other not in {part, *allowed}} == set()


def test_every_part_has_its_layer():
    assert {part_of(path) for path in SOURCES} - {"__init__"} <= LAYER_OF.keys()


def test_the_core_imports_no_protocol():
    assert files_of("core")
    assert [path.name for path in files_of("core") for name in imported(path) if name[0] == "protocols"] == []


def test_the_reference_imports_only_codecs():
    names = {tuple(name) for path in files_of("reference") for name in imported(path) if name[0] != "reference"}
    testers = {"protocol", "version", "rules", "craft", "layers", "registry", "packets"}
    assert {name for name in names if name[0] == "core" and name[1] not in ("message", "addresses")} == set()
    assert {name for name in names if name[0] not in ("core", "protocols") or testers & set(name)} == set()


def is_version(node):
    if isinstance(node, ast.Subscript):
        return isinstance(node.slice, ast.Constant) and node.slice.value == "version"
    return getattr(node, "attr", getattr(node, "id", "")) in ("version", "gtp_versions")


def version_tests(path):
    for node in nodes(path, ast.Compare):
        operands = [node.left, *node.comparators]
        if any(map(is_version, operands)) and any(isinstance(operand, ast.Constant) for operand in operands):
            yield node.lineno
    for node in nodes(path, ast.If | ast.IfExp | ast.BoolOp | ast.UnaryOp):
        tested = getattr(node, "values", None) or [getattr(node, "test", None) or node.operand]
        if any(map(is_version, tested)):
            yield node.lineno


def test_no_gtp_version_is_tested_for_outside_the_protocols_the_reference_and_settings():
    others = [path for path in SOURCES if part_of(path) not in MAY_TEST_VERSIONS]
    assert [(path.name, line) for path in others for line in version_tests(path)] == []
    assert any(any(version_tests(path)) for path in files_of("reference"))


def test_steps_never_test_the_class_of_a_role_and_nothing_goes_by_module():
    roles = {path.stem for path in (ROOT / "gtpspec/roles").iterdir()} - {"world", "traffic"}
    assert [
        path.name for path in files_of("steps") for name in imported(path) if name[0] == "roles" and name[1] in roles
    ] == []
    assert [path.name for path in files_of("steps", "roles", "runner") if "__module__" in path.read_text()] == []


GENERIC = ("core", "tester", "runner", "plugin")


def test_the_generic_parts_import_no_concrete_protocol_or_role():
    seams = {("protocols", "registry"), ("protocols", "shared"), ("roles", "registry"), ("roles", "world")}
    found = {(path.name, *name[:2]) for path in files_of(*GENERIC) for name in imported(path)}
    assert {one for one in found if one[1] in ("protocols", "roles") and one[1:] not in seams} == set()


def test_the_generic_parts_hold_no_name_of_a_role():
    name = re.compile(rf"(?<![a-z])({'|'.join(ROLES)})s?(?![a-z])", re.IGNORECASE)
    assert [(path.name, found) for path in files_of(*GENERIC) for found in name.findall(path.read_text())] == []
    assert any(name.search(path.read_text()) for path in files_of("roles"))


def makes(path, *classes):
    return any(getattr(call.func, "id", None) in classes for call in nodes(path, ast.Call))


def test_one_module_writes_outcomes():
    before_the_result = [path for path in SOURCES if part_of(path) != "reports"]
    assert [path.name for path in before_the_result if makes(path, "Outcome", "ScenarioResult")] == ["verdicts.py"]
    assert [path.name for path in SOURCES if "._outcomes" in path.read_text()] == ["verdicts.py"]
    assert Outcome.__dataclass_params__.frozen
    assert not hasattr(VerdictBook, "__setitem__")
    stored = [(path.name, node.attr) for path in SOURCES for node in nodes(path, ast.Attribute) if is_stored(node)]
    assert [one for one in stored if one[1] == "verdict"] == []


def is_stored(node):
    return isinstance(node.ctx, ast.Store)


def test_each_public_class_has_a_docstring():
    classes = [(path, node) for path in SOURCES for node in nodes(path, ast.ClassDef) if not node.name.startswith("_")]
    assert [f"{path.relative_to(ROOT)}:{node.name}" for path, node in classes if not ast.get_docstring(node)] == []


def module_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return tuple(part for part in parts if part not in ("gtpspec", "__init__"))


def test_no_files_import_each_other_in_a_circle():
    """Imports inside functions and for type checking count too."""
    modules = set(map(module_of, SOURCES))

    def file_behind(name):
        return next(tuple(name[:length]) for length in range(len(name), -1, -1) if tuple(name[:length]) in modules)

    graph = {module_of(path): set(map(file_behind, imported(path))) for path in SOURCES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)
