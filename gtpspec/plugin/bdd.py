"""Has pytest-bdd carry out every attempt, and stays out of the way of everybody else's scenarios."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import pytest
from _pytest.config import ConftestImportFailure

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue, Scenario
from gtpspec.errors import UsageError
from gtpspec.plugin.items import FeatureFile, Item, bdd_test, has_users_fixtures
from gtpspec.plugin.live_allure import FinalAllure
from gtpspec.reports.as_tests import name_in_role
from gtpspec.roles.world import World
from gtpspec.runner.frontend import Frontend
from gtpspec.runner.suite import carrying_out, is_built_in, load_suite, needs_pytest
from gtpspec.steps import definitions, own

# Attempts that overlap are greenlets, and each has its own.
world_under_way: ContextVar[World | None] = ContextVar("world", default=None)
_step_file = ContextVar("step_file", default="")  # of the step that is being called


class BddFrontend(Frontend):
    """pytest sets up one item at a time. A scenario that runs alone gets its own, and the others share one."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.items: dict[str, Item] = {}  # the selected ones of the role under test, by ID
        self._hidden: dict[Path | None, pytest.Function] = {}

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self.session, self.config, self.allure = session, session.config, FinalAllure(session.config)

    @cached_property
    def catalogue(self) -> Catalogue:
        return load_suite(self.settings.features, self._steps_visible_at)

    def _steps_visible_at(self, file: Path) -> list[definitions.Definition]:
        """The catalogue is checked before pytest has collected its way down to each conftest.py."""
        manager, mode, root = self.config.pluginmanager, self.config.option.importmode, self.config.rootpath
        namespaces = self.config.getini("consider_namespace_packages")
        try:
            manager._loadconftestmodules(file, mode, root, consider_namespace_packages=namespaces)
        except ConftestImportFailure as error:
            raise UsageError(str(error)) from None
        plugins = [plugin for name, plugin in manager.list_name_plugin() if not name.endswith("conftest.py")]
        modules = filter(inspect.ismodule, [*plugins, *manager._getconftestmodules(file)])
        return [definition for module in modules for definition in definitions.defined_in(module)]

    def runs_alone(self, scenario: Scenario) -> bool:
        if scenario.id not in self.items:
            return False
        # Allure's attachments would not come back from a worker.
        may_attach = self.config.getoption("allure_report_dir", None) and not is_built_in(scenario.file)
        is_watched = may_attach or self.config.getoption("usepdb", False)
        return bool(is_watched) or needs_pytest(scenario) or has_users_fixtures(self.items[scenario.id])

    def run_steps(self, scenario: Scenario, world: World) -> None:
        test, row = bdd_test(scenario, self.config)
        recording = self.allure.recording(name_in_role(scenario.id, self.role), world)
        world_under_way.set(world)
        try:
            with recording, carrying_out(world, scenario), self._set_up(scenario) as request:
                try:
                    test(request, *row.values)
                except BaseException:
                    file = _step_file.get()
                    with own.judged(world, scenario.steps[world.steps_done].text, file) if file else own.in_fixtures():
                        raise
        finally:
            world_under_way.set(None)
            _step_file.set("")

    @contextmanager
    def _set_up(self, scenario: Scenario) -> Iterator[pytest.FixtureRequest]:
        """Goes round pytest's runtest hooks, since other plugins would take each attempt for a test."""
        is_alone, state = self.runs_alone(scenario), self.session._setupstate
        item = self.items[scenario.id] if is_alone else self._shared_item(scenario)
        cast(FeatureFile, item.parent).define_steps(scenario)
        capture = self.config.pluginmanager.get_plugin("capturemanager") if is_alone else None
        with capture.item_capture("call", item) if capture else nullcontext():
            try:
                with own.in_fixtures():
                    if item not in state.stack:
                        state.teardown_exact(item)
                        item._initrequest()
                        state.setup(item)
                        item._request._fillfixtures()
                yield item._request
            finally:
                with own.in_fixtures():
                    state.teardown_exact(item.parent if is_alone else item)  # type: ignore[arg-type]

    def _shared_item(self, scenario: Scenario) -> pytest.Function:
        """One for all built-in scenarios, which may overlap, and one for each file of a user's. None is reported."""
        key = None if is_built_in(scenario.file) else scenario.file
        if key not in self._hidden:
            file = FeatureFile.from_parent(self.session, path=scenario.file, nodeid=f"gtpspec-{len(self._hidden)}")
            file.define_steps(scenario if key else None)
            self._hidden[key] = pytest.Function.from_parent(file, name="scenarios", callobj=lambda: None)
        return self._hidden[key]

    def pytest_bdd_before_step_call(self, step_func: Callable[..., object], step_func_args: dict[str, Any]) -> None:
        if world := world_under_way.get():
            _step_file.set(definitions.file_of(step_func))
            if "world" in step_func_args:  # the shared item has cached another attempt's
                step_func_args["world"] = world

    def pytest_bdd_after_step(self) -> None:
        if world := world_under_way.get():
            _step_file.set("")
            world.finish_step()
