"""An adapter that writes down the settings that it is given, and ends the run before any packet is sent."""

import json
import tomllib
from pathlib import Path

from gtpspec.adapter import Adapter


class Recorder(Adapter):
    def start(self):
        keys = tomllib.loads(Path("every-key.toml").read_text())
        seen = {key: getattr(self.settings, key.replace("-", "_")) for key in keys}
        Path("settings.json").write_text(json.dumps(seen, default=dict))
        raise RuntimeError("the settings are written down")
