import ast

import pytest

from tests.support import ROOT

# A part may import those of the layers before its own.
LAYERS = [
    {"errors", "text", "lost_terminal", "features"},
    {"config"},
    {"core", "adapter"},
    {"protocols"},
    {"reference", "capture", "engine"},
    {"sut_adapters", "roles", "reports", "audit"},
    {"steps"},
    {"packets"},
    {"runner"},
    {"plugin", "check"},
    {"cli"},
    {"__main__"},
]
NEVER = {
    "steps": {"sut_adapters", "reference"},
    "roles": {"reference"},
    "reports": {"engine"},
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
    testers = {"protocol", "dialect", "rules", "craft", "layers", "registry", "packets"}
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
    assert [path.name for path in files_of("steps") for name in imported(path) if set(name[1:2]) & roles] == []
    assert [path.name for path in SOURCES if "__module__" in path.read_text()] == []
