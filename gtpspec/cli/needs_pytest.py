"""Whether `gtpspec run` has to hand a user's features over to pytest."""

import os
import re
from pathlib import Path

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.runner.suite import is_built_in, needs_pytest

_ACTS_UNASKED = re.compile(rb"autouse|def pytest_(bdd_|collection_modifyitems)")


def files_to_collect(settings: Settings, catalogue: Catalogue) -> list[Path]:
    """The user's feature files, if any of them would fare otherwise without pytest."""
    scenarios = [scenario for scenario in catalogue.scenarios.values() if not is_built_in(scenario.file)]
    files = {scenario.file for scenario in scenarios}
    if any(map(needs_pytest, scenarios)) or any(re.search(rb"@skip\s", file.read_bytes()) for file in files):
        return sorted(files)
    for folder in {folder for file in files for folder in file.parents}:
        source = (folder / "conftest.py").read_bytes() if os.access(folder / "conftest.py", os.R_OK) else b""
        # One above the features may well belong to the user's other tests.
        is_inside = any(folder.is_relative_to(Path(own).resolve()) for own in settings.features)
        if _ACTS_UNASKED.search(source) and (is_inside or b"gtpspec" in source):
            return sorted(files)
    return []
