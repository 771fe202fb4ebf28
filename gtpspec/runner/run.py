"""A whole run: a campaign for each role, one after the other, and one result folder for them all."""

import time
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from gtpspec import sut_adapters
from gtpspec.adapter import NodeFile
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.frame import Frame
from gtpspec.core.results import gate, roles
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError, UsageError
from gtpspec.reports import conclusion, folder, node_files, secrets, self_test
from gtpspec.runner import signals, sweep
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.frontend import Frontend


class Run:
    """What is wrong with any role's settings is found, as far as it can be, before the first packet is sent."""

    def __init__(self, of_roles: Sequence[Settings], catalogue: Catalogue, frontend: Frontend) -> None:
        self.settings, self.frontend = of_roles[0], frontend
        self.campaigns: dict[str, Campaign] = {}  # by role; a single one is under "", as its result names no role
        if of_roles[1:]:
            refuse_unnamed_nodes(of_roles)
            for settings, foreign in zip(of_roles, _rows_of_other_roles(of_roles, catalogue), strict=True):
                try:
                    self.campaigns[settings.role] = Campaign(settings, catalogue, frontend, foreign_clauses=foreign)
                except UsageError as error:
                    raise UsageError(_for_role(settings.role, error)) from None
        else:
            self.campaigns[""] = Campaign(self.settings, catalogue, frontend)
        self.campaign = next(iter(self.campaigns.values()))  # the one that is under way
        self.frames: list[Frame] = []
        self.result: Result | None = None  # there is one even if it could not be written
        self.written_to = ""  # the folder with its reports
        self._error: GtpspecError | None = None

    def interrupt(self) -> None:
        for campaign in self.campaigns.values():
            campaign.interrupt()

    def carry_out(self) -> Result:
        """A signal or a bug still leaves a report."""
        out, testers = Path(self.settings.out), [campaign.tester for campaign in self.campaigns.values()]
        with signals.stopping_with(self.interrupt), ExitStack() as last_role:
            checked, results = folder.check(out), list[Result]()
            files: dict[str, Sequence[NodeFile]] = {}
            for role, campaign in self.campaigns.items():
                last_role.close()  # the next role may need its addresses
                last_role.enter_context(closing(campaign))
                results.append(self._test(role, campaign, is_first=not results))
                with suppress(GtpspecError):  # no verdict is to be lost for want of a log
                    files[campaign.tester.settings.role] = campaign.tester.adapter.node_files()
            self.result = self._joined(results) if results[1:] else results[0]
            passwords = [password for tester in testers for password in tester.ids.passwords()]
            secrets.remember(passwords)
            kept = node_files.dumps(files, secrets.Secrets(passwords))
            # Workers share the node, so none of them has seen all that it sent.
            is_complete = not any(tester.lower.dropped for tester in testers) and not self.frontend.workers
            self.written_to = str(folder.publish(out, self.result, self.frames, is_complete, checked, kept))
        if self._error:
            raise self._error
        return self.result

    def _test(self, role: str, campaign: Campaign, is_first: bool) -> Result:
        if not is_first:
            campaign.tester.started = time.time()
            campaign.runner.stopped = campaign.runner.stopped or self.campaign.runner.stopped
        self.campaign = campaign
        self.frontend.start_role(role)
        try:
            result = campaign.go_through_phases()
        except GtpspecError as error:
            error.args = (_for_role(role, error),)
            if is_first:
                raise
            self._error, result = error, campaign.give_up(error)  # the earlier roles' verdicts must not be lost
        if self.frames:
            _renumber(result, campaign.frames, len(self.frames))
        self.frames += campaign.frames
        return result

    def _joined(self, results: list[Result]) -> Result:
        """Only now is it known which role shows a failure that the baseline lists for no role in particular."""
        strict = self.settings.strict
        for result, campaign in zip(results, self.campaigns.values(), strict=True):
            others = [other for other in results if other is not result]
            gate.conclude(result, gate.without_those_of(others, result, campaign.waivers), strict)
            conclusion.add_to(result, strict)
        whole = roles.join(results)
        if all(result.self_test for result in results):
            whole.node["name"] = "gtpspec reference nodes"
        gate.conclude_roles(whole, strict)
        conclusion.add_to(whole, strict)
        return whole


def _for_role(role: str, error: GtpspecError) -> str:
    return f"{role}: {error}" if role else str(error)


def refuse_unnamed_nodes(of_roles: Sequence[Settings]) -> None:
    """A role whose address was forgotten would be tested on the reference node, and pass."""
    unnamed = [one.role for one in of_roles if not one.sut and sut_adapters.name_for(one) == self_test.ADAPTER]
    if unnamed and len(unnamed) < len(of_roles):
        raise UsageError(f"the role {unnamed[0]} has no node: set 'host' in the profile's [{unnamed[0]}] table")


def _rows_of_other_roles(of_roles: Sequence[Settings], catalogue: Catalogue) -> list[set[str]]:
    """For each role, the clauses that name rows of the sweep which only others have."""
    asked = [clause for clause in of_roles[0].clauses if catalogue.may_name_rows(clause)]
    unmatched = [{clause for clause in asked if not _matches(clause, settings, catalogue)} for settings in of_roles]
    mistaken = set.intersection(*unmatched)
    return [clauses - mistaken for clauses in unmatched]


def _matches(clause: str, settings: Settings, catalogue: Catalogue) -> bool:
    try:
        return bool(sweep.for_run(catalogue, replace(settings, clauses=(clause,))).select([clause]))
    except UsageError:
        return False


def _renumber(result: Result, frames: list[Frame], earlier: int) -> None:
    """In the evidence, a role's frames follow those of the roles before it."""

    def moved(numbers: list[int]) -> list[int]:
        return [earlier + number for number in numbers]

    for frame in frames:
        frame.number += earlier
    for finding in result.findings:
        finding.frames = moved(finding.frames)
        finding.marks = [[earlier + number, *span] for number, *span in finding.marks]
    for scenario in result.scenarios:
        scenario.frames, scenario.step_ends = moved(scenario.frames), moved(scenario.step_ends)
    for incident in result.incidents:
        incident.frames = moved(incident.frames)
