"""python -m tests.faults [FLAG ...] [TEXT ...] prints the matrix, or the rows whose name holds a TEXT.

With --quick a fault meets only the scenarios that it takes to find it, so what else it draws is not seen. With --sample
every 25th fault meets the whole suite, and the others are quick. A legal variant always meets the whole suite.
With --far or --lossy the node is distant, so that scenarios overlap, as for a quarter of the sample. With --twenty it
has twenty subscribers. Only with --sweep does the whole suite include the sweep; a fault that needs it meets the rows
of its own requirement in any case.
"""

import sys

from tests.faults.matrix import (
    CHANGES,
    FAR,
    FEW,
    LOSSY,
    SHARE_WITH_FEW,
    SHARE_WITH_ONE_GROUP,
    SWEEP,
    TWENTY,
    rows,
    unseeded,
)

CONDITIONS = {"--far": FAR, "--lossy": LOSSY, "--twenty": TWENTY, "--sweep": SWEEP}


def main(arguments):
    wanted = [argument for argument in arguments if not argument.startswith("-")]
    if set(arguments) - {*wanted, *CONDITIONS, "--quick", "--sample"}:
        return __doc__
    conditions = {}
    for flag, more in CONDITIONS.items():
        conditions |= more if flag in arguments else {}

    def is_quick(index):
        return "--quick" in arguments or ("--sample" in arguments and index % 25 > 0)

    def conditions_for(index):
        return conditions or (FAR if "--sample" in arguments and index % 100 == 0 else {})

    chosen = [
        i
        for i, c in enumerate(CHANGES)
        if not wanted or any(t in f"{c.requirement or 'legal'} {c.name}" for t in wanted)
    ]
    done, unlisted = [], []
    for row in rows(chosen, is_quick, conditions_for):
        change = row.change
        if row.lacks_imsis:
            unlisted.append(row)
            print(f"no IMSI {change.requirement:<19}    {change.name}", flush=True)
            continue
        done.append(row)
        outcome = (
            ("found" if row.is_right else "MISSED") if change.requirement else "clean" if row.is_right else "ACCUSED"
        )
        others = [name for name in row.findings if name != change.requirement]
        others += [] if change.requirement else [f"{name}?" for name in row.inconclusive]
        also = f"  + {' '.join(others[:8])}" * bool(others)
        also += f"  ({row.groups} groups)" * (row.groups > 1)
        line = f"{outcome:<8}{change.requirement or 'legal':<19}{len(row.findings):>2}  {change.name}{also} {row.error}"
        print(line.rstrip(), flush=True)
        for signature in row.lost_signatures:
            print(f"LOST    {change.requirement:<19}    {signature}", flush=True)
    faults, variants = ([row for row in done if bool(row.change.requirement) == is_fault] for is_fault in (True, False))
    whole = [row for row in faults if not is_quick(row.index)]
    found, few = sum(row.is_right for row in faults), sum(len(row.findings) <= FEW for row in whole)
    grouped = sum(row.groups == 1 for row in whole)
    reworded = sum(bool(row.lost_signatures) for row in faults)
    missing = unseeded()
    print(f"\n{found} of {len(faults)} seeded faults found under their own requirement")
    if unlisted:
        print(f"{len(unlisted)} more cannot show with twenty subscribers, and the report says what was not tested")
    print(f"{few} of the {len(whole)} that met the whole suite had {FEW} findings or fewer")
    print(f"{grouped} of them gave one group")
    print(f"{reworded} no longer give a released signature")
    print(f"{sum(row.is_right for row in variants)} of {len(variants)} legal variants drew no finding")
    print(f"{len(missing)} testable requirements without a seeded fault", *missing)
    all_right = bool(done) and all(row.is_right for row in done)
    is_scattered = few < SHARE_WITH_FEW * len(whole) or grouped < SHARE_WITH_ONE_GROUP * len(whole)
    return int(not all_right or is_scattered or bool(missing) or bool(reworded))


sys.exit(main(sys.argv[1:]))
