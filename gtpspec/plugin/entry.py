"""The pytest11 entry point. Only where pytest is pointed at something of ours does it load the plugin and its flags."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import pytest

_REQUIREMENT_TAGS = (rb"@[\w.]+/[\w.]+-\d+\s", rb"@(shall|should|may)\s")
_IMPORT = rb"gtpspec\.(packets|steps)\b|from gtpspec import .*\b(packets|steps)\b"


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    arguments = early_config.known_args_namespace.file_or_dir
    here = early_config.invocation_params.dir
    paths = existing(here, arguments) or existing(early_config.rootpath, early_config.getini("testpaths")) or [here]
    if "gtpspec.features" in arguments or any(is_ours(file) for path in paths for file in files(path, early_config)):
        early_config.pluginmanager.import_plugin("gtpspec.plugin.hooks")


def existing(base: Path, arguments: list[str]) -> list[Path]:
    paths = [base / argument.partition("::")[0] for argument in arguments]
    return [path.resolve() for path in paths if os.path.exists(path)]


def files(path: Path, config: pytest.Config) -> Iterator[Path]:
    """The files at or below a path that pytest would come across."""
    if path.is_file():
        yield path
    skipped = config.getini("norecursedirs")
    for folder, subfolders, names in os.walk(path):
        if "pyvenv.cfg" in names or "conda-meta" in subfolders:
            subfolders.clear()
        subfolders[:] = sorted(name for name in subfolders if not any(map(Path(folder, name).match, skipped)))
        yield from (Path(folder, name) for name in sorted(names) if name.endswith((".feature", ".py")))


def is_ours(file: Path) -> bool:
    """Whether it is a feature with a requirement's ID and level, or a test or conftest.py that imports our API."""
    if file.suffix != ".feature" and not any(map(file.match, ("test_*.py", "*_test.py", "conftest.py"))):
        return False
    try:
        content = file.read_bytes()
    except OSError:
        return False
    patterns = _REQUIREMENT_TAGS if file.suffix == ".feature" else [_IMPORT]
    return all(re.search(pattern, content) for pattern in patterns)
