"""--plan: what a run would send, told without a node."""

from collections import Counter
from collections.abc import Iterator

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.reasons import Code, Reason
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.classes import class_of, tally
from gtpspec.runner.run import Run
from gtpspec.runner.selection import Selection, out_of_scope
from gtpspec.text import counted, printable

_WITH_USERS_SETTINGS = ("", "command")  # any other adapter tells more of them once it has started its node


def of_run(run: Run) -> list[str]:
    return [printable(line) for campaign in run.campaigns.values() for line in _lines(campaign)]


def _lines(campaign: Campaign) -> Iterator[str]:
    """The most that the run would try: the node is taken to have each feature that the profile does not deny."""
    tester = campaign.tester
    settings = tester.settings = tester.settings.with_defaults(tester.settings.role_spec.defaults)
    selection = Selection(campaign.catalogue, tester, lambda capability, protocol: True)
    selection.selected = campaign.selection.selected
    planned: list[Scenario] = []
    left_out: Counter[str] = Counter()
    for scenario in campaign.catalogue.scenarios.values():
        reason = selection.for_scenario(scenario, even_if_deselected=bool(scenario.scope.proves))
        if reason is None or _adapter_may_mend(reason, scenario, settings):
            planned.append(scenario)
        elif reason.code in (Code.UNSAFE, Code.NEEDS_SETTING) and scenario.id in selection.selected:
            left_out[reason.text] += 1
    written = [scenario for scenario in planned if not scenario.swept]
    rows = Counter(row.requirement for row in planned if row.swept)

    yield f"Plan for the {settings.role} {settings.host or settings.sut}. Nothing is sent."
    for scenario in written:
        remark = "" if scenario.id in selection.selected else " (not selected, but others may rely on it)"
        yield f"{class_of(scenario):<11}{scenario.id}{remark}"
        yield " " * 11 + "; ".join(step.text for step in scenario.steps)
    for requirement, count in rows.items():
        yield f"{'sweep':<11}{requirement}: {counted(count, 'row')}"
    yield ""
    yield from (f"Left out, {counted(count, 'scenario')}: {reason}" for reason, count in left_out.most_common())
    swept = f", and {counted(rows.total(), 'row')} of the sweep, many of them invalid" if rows else ""
    yield f"At most {counted(len(written), 'scenario')} ({tally(written) or 'none'}){swept}."
    yield _besides(settings)


def _adapter_may_mend(reason: Reason, scenario: Scenario, settings: Settings) -> bool:
    is_unset = reason.code is Code.NEEDS_SETTING and not out_of_scope(scenario.scope, settings)
    return is_unset and settings.sut not in _WITH_USERS_SETTINGS


def _besides(settings: Settings) -> str:
    usual = "The run also sends Echo Requests, asks for sessions to find the node's features, and deletes its sessions."
    if settings.safe:
        return f"{usual} It sends only valid messages, at most {settings.rate} a second."
    return f"{usual} Without --safe, it also probes with unknown TEIDs and invalid messages."
