"""Feature files as gherkin parses them, each outline with its rows filled in."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gtpspec.errors import UsageError

ENCODING = "utf-8-sig"
Node = dict[str, Any]


def parser_source() -> list[Path]:
    package = find_spec("gherkin")
    return sorted(Path(package.origin).parent.rglob("*.py")) if package and package.origin else []


def parsed(path: Path) -> Node:
    """Each scenario under a Rule starts with its background's steps, and has `rows` of a name and step texts."""
    from gherkin.errors import ParserError
    from gherkin.parser import Parser

    try:
        document: Any = Parser().parse(path.read_text(ENCODING))
    except UnicodeError:
        raise UsageError(f"{path}: Gherkin is read as UTF-8; save the file that way") from None
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except ParserError as error:
        raise UsageError(f"{path}: {' '.join(str(error).splitlines()[:2])}") from None
    feature = document.get("feature") or {"children": []}
    for rule in _children(feature, "rule"):
        backgrounds = _children(feature, "background") + _children(rule, "background")
        for scenario in _children(rule, "scenario"):
            scenario["steps"][:0] = [step for background in backgrounds for step in background["steps"]]
            scenario["rows"] = [(row["name"], [step["text"] for step in row["steps"]]) for row in _pickles(scenario)]
    return dict(document)


def _children(node: Node, kind: str) -> list[Node]:
    return [child[kind] for child in node["children"] if kind in child]


def _pickles(scenario: Node) -> list[Any]:
    """gherkin's pickles for one scenario: one for each row of an outline."""
    from gherkin.pickles.compiler import Compiler

    if not scenario["examples"]:
        return [scenario]  # it has the name and the steps that its pickle would
    for table in scenario["examples"]:
        for cell in table.get("tableHeader", {}).get("cells", []):
            cell["value"] = re.escape(cell["value"])  # gherkin takes a column's name for a regular expression
    document: Any = {"uri": "", "feature": {"tags": [], "language": "en", "children": [{"scenario": scenario}]}}
    return Compiler().compile(document)
