"""result.json, and all that is decided from it: verdicts, the gate and comparisons."""
