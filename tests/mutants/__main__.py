"""python -m tests.mutants [--sample N] [TEXT ...] tries the changes whose name holds a TEXT, such as `ggsn.`."""

import argparse
import multiprocessing
import os
import random
import sys
import tomllib
from collections import Counter
from pathlib import Path

from tests.faults import matrix
from tests.mutants.changes import mutants
from tests.mutants.trial import NODES, scenarios_by_line, trial

SHARE_NOTICED = 0.95


def harmless():
    """The changes that break no rule on the wire, each with the reason."""
    reasons = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text())
    return {name: reason for reason, names in reasons.items() for name in names}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutants")
    parser.add_argument("texts", nargs="*")
    parser.add_argument("--sample", type=int, help="try only this many, drawn with a fixed seed")
    arguments = parser.parse_args()
    chosen = [m for module in NODES for m in mutants(module) if any(text in m.name for text in arguments.texts or [""])]
    if arguments.sample:
        chosen = sorted(chosen, key=lambda mutant: random.Random(mutant.name).random())[: arguments.sample]
    known = harmless()
    tried = [mutant for mutant in chosen if mutant.name not in known]
    cores = os.sched_getaffinity(0)
    matrix.own_network()
    for module in {mutant.module for mutant in tried}:
        for index in range(len(NODES[module])):
            scenarios_by_line(module, index)
    os.sched_setaffinity(0, cores)
    counts = Counter()
    with multiprocessing.get_context("fork").Pool(3 * len(cores), matrix.own_network) as pool:
        for mutant, verdict in zip(tried, pool.imap(trial, tried), strict=True):
            counts[verdict] += 1
            if verdict != "noticed":
                print(f"{verdict:<10}{mutant.name}", flush=True)
    print(f"\n{len(chosen)} changes, of which {len(chosen) - len(tried)} break no rule on the wire")
    print(f"Of the other {len(tried)}, {counts['noticed']} draw a finding and {counts['blocked']} only block checks")
    return int(counts["noticed"] + counts["blocked"] < SHARE_NOTICED * len(tried))


if __name__ == "__main__":
    sys.exit(main())
