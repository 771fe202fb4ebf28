import os
from importlib.util import find_spec

# pytest also loads this file for a run of the features, which must work without the dev extra.
if find_spec("hypothesis"):
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "seeded",
        derandomize=True,
        deadline=None,
        database=None,
        max_examples=400,
        suppress_health_check=list(HealthCheck),
    )
    settings.register_profile("fuzz", settings.get_profile("seeded"), derandomize=False, max_examples=30_000)
    settings.load_profile("fuzz" if os.environ.get("GTPSPEC_FUZZ") else "seeded")
