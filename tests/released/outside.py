"""What a user does outside the command: install an adapter, and run pytest."""

import os
import shutil
import subprocess
import sys

from tests.released import DATA


def install_adapter(folder, name, target):
    """Lays an adapter of data/ out as pip would. Returns the environment in which it is found."""
    module = target.partition(":")[0]
    metadata = folder / "site" / f"{module}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"[gtpspec.adapters]\n{name} = {target}\n")
    shutil.copy(DATA / f"{module}.py", metadata.parent)
    return os.environ | {"PYTHONPATH": str(metadata.parent)}


def under_pytest(*arguments, cwd, env=os.environ, sweep=False):
    arguments = arguments if sweep else ("--quick", *arguments)
    argv = [sys.executable, "-m", "pytest", "-p", "gtpspec.plugin.hooks", "--pyargs", "gtpspec.features", *arguments]
    env = {name: value for name, value in env.items() if not name.startswith("PYTEST_")}
    return subprocess.run(argv, cwd=cwd, env=env, capture_output=True, text=True, timeout=600)
