"""A run on one of gtpspec's own reference nodes says nothing about anybody's product, and must not seem to."""

from gtpspec.core.results.model import Result

ADAPTER = "reference"
PREFIX = "Self-test: "
NOTICE = (
    "SELF-TEST: this tested gtpspec's own reference node, and says nothing about any other. Name yours with --host."
)
CONCLUSION = "This is a self-test of gtpspec's reference node."


def mark(result: Result) -> None:
    """Flag a run on a reference node, and say so in its node's name and its conclusion. Doing it twice is harmless."""
    result.self_test = result.self_test or result.node.get("adapter") == ADAPTER
    if not result.self_test:
        return
    name, own = str(result.node.get("name", "")), f"gtpspec reference {result.node.get('role', 'node')}"
    if not name.startswith("gtpspec reference"):
        is_given = name not in ("", ADAPTER, result.node.get("host"))
        result.node["name"] = f'{own} (self-test, not "{name}")' if is_given else own
    if result.conclusion and CONCLUSION not in result.conclusion:
        result.conclusion += f" {CONCLUSION}"
