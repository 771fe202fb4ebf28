"""allure-results/, through Allure's own model and logger. It is written from the result, so late verdicts are in it."""

import hashlib
import json
import uuid
from collections.abc import Iterator

from allure_commons.logger import AllureMemoryLogger
from allure_commons.model2 import Attachment, Label, StatusDetails, TestResult, TestStepResult

from gtpspec.core.results.model import Result
from gtpspec.reports import self_test, view
from gtpspec.reports.allure_cases import Case, cases
from gtpspec.text import printable


def files(result: Result, evidence: view.Evidence) -> Iterator[tuple[str, bytes]]:
    """Allure's file logger picks random names, while a rebuilt folder has to match its manifest."""
    run = (result.started, *map(result.node.get, ("name", "host", "role")))
    for case in cases(result, evidence, sums_rows_up=True):
        if case.is_selected:
            logger = AllureMemoryLogger()
            _report(logger, case, run)
            (test,) = logger.test_cases
            yield f"gtpspec-{test['uuid']}-result.json", json.dumps(test).encode()
            yield from logger.attachments.items()
    yield "environment.properties", _environment(result).encode()


def _report(logger: AllureMemoryLogger, case: Case, run: object) -> None:
    identity = hashlib.md5(case.id.encode(errors="replace"), usedforsecurity=False).hexdigest()
    name = uuid.uuid5(uuid.NAMESPACE_URL, ascii((run, identity)))

    def attached(packets: str, holder: str) -> list[Attachment]:
        if not packets:
            return []
        file_name = f"gtpspec-{uuid.uuid5(name, holder)}-attachment.txt"
        logger.report_attached_data(packets.encode(), file_name)
        return [Attachment("Packets", file_name, "text/plain")]

    labels = dict(case.labels)
    test = TestResult(
        uuid=str(name),
        historyId=identity,
        testCaseId=identity,
        fullName=printable(case.id),
        name=case.title,
        titlePath=[labels["epic"], labels["feature"], labels["story"]],
        description=case.description,
        status=case.status,
        statusDetails=StatusDetails(known=case.is_waived, message=case.message),
        labels=[Label(*label) for label in case.labels],
        steps=[
            TestStepResult(name=step.title, status=step.status, attachments=attached(step.packets, f"step {place}"))
            for place, step in enumerate(case.steps)
        ],
        attachments=attached(case.packets, "test"),
        start=case.start,
        stop=case.stop,
    )
    logger.report_result(test)


def _environment(result: Result) -> str:
    rows = [("Self-test", self_test.NOTICE)] if result.self_test else []
    rows += [*view.identification(result), ("Conclusion", result.conclusion), *view.settings(result)]
    return "".join(f"{key.replace(' ', '_')}={_property(value)}\n" for key, value in rows)


def _property(text: str) -> str:
    """Java's properties format is Latin-1 with UTF-16 escapes."""
    units = printable(text).replace("\\", "\\\\").encode("utf-16-be")
    codes = (int.from_bytes(units[index : index + 2]) for index in range(0, len(units), 2))
    return "".join(chr(code) if code < 127 else f"\\u{code:04x}" for code in codes)
