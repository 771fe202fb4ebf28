"""Feature files as gherkin parses them, each outline with its rows filled in."""

import re
from pathlib import Path
from typing import Any

from gherkin import parser
from gherkin.errors import ParserError
from gherkin.pickles.compiler import Compiler

from gtpspec.errors import UsageError

ENCODING = "utf-8-sig"
Node = dict[str, Any]


def parsed(path: Path) -> Node:
    """Each scenario under a Rule starts with its background's steps, and has `rows` of a name and step texts."""
    try:
        document: Any = parser.Parser().parse(path.read_text(ENCODING))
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
            scenario["rows"] = [(row["name"], [step["text"] for step in row["steps"]]) for row in _rows(scenario)]
    return dict(document)


def _children(node: Node, kind: str) -> list[Node]:
    return [child[kind] for child in node["children"] if kind in child]


def _rows(scenario: Node) -> list[Any]:
    """The scenario itself, or one for each row of an outline."""
    if not scenario["examples"]:
        return [scenario]
    for table in scenario["examples"]:
        for cell in table.get("tableHeader", {}).get("cells", []):
            cell["value"] = re.escape(cell["value"])  # gherkin takes a column's name for a regular expression
    document: Any = {"uri": "", "feature": {"tags": [], "language": "en", "children": [{"scenario": scenario}]}}
    return Compiler().compile(document)
