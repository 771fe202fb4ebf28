"""Gives codes to a result that was written before there were any. Nothing else may read a sentence.

The sentences here are those of the released versions, and stay as they are when today's are reworded.
"""

from gtpspec.core.reasons import Code
from gtpspec.core.results.model import Result


def add_codes(result: Result) -> None:
    for finding in result.findings:
        if not finding.code and finding.expected == "the node to keep working":
            finding.code = Code.CRASH
