import ast

import pytest

from tests.support import ROOT

# A part may import those of the layers before its own.
LAYERS = [
    {"errors", "text", "features", "codec"},
    {"reference", "config", "capture", "craft"},
    {"adapter", "catalogue", "rules", "peer"},
    {"engine", "results", "sut_adapters"},
    {"roles", "reports", "audit"},
    {"steps"},
    {"runner"},
    {"plugin"},
    {"cli"},
    {"__main__"},
]
ONLY = {"codec": set(), "reference": {"codec"}}
NEVER = {"steps": {"sut_adapters", "reference"}, "roles": {"sut_adapters", "reference"}, "reports": {"engine", "peer"}}
LAYER_OF = {part: number for number, layer in enumerate(LAYERS) for part in layer}
SOURCES = [
    path for folder in ("gtpspec", "steps", "sut_adapters", "reports") for path in sorted((ROOT / folder).rglob("*.py"))
]


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "relative imports would hide from this check"
            for alias in node.names:
                parts = ".".join(filter(None, [getattr(node, "module", ""), alias.name])).split(".")
                if parts[0] == "gtpspec" and parts[1] != "__version__":
                    yield parts[1]


@pytest.mark.parametrize("part", sorted(LAYER_OF))
def test_imports_point_one_way(part):
    allowed = ONLY.get(part, {other for other, layer in LAYER_OF.items() if layer < LAYER_OF[part]}) - NEVER.get(
        part, set()
    )
    files = [path for path in SOURCES if part_of(path) == part]
    assert {
        (path.name, other) for path in files for other in imported_parts(path) if other not in {part, *allowed}
    } == set()


def part_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[1] if parts[0] == "gtpspec" else parts[0]


def test_every_part_has_its_layer():
    assert {part_of(path) for path in SOURCES} - {"__init__"} <= LAYER_OF.keys()
