"""Generated bow-ties whose hazards share barriers, measures, limits or rules.

Times are the processor's, and include reading the case.
"""

import argparse
import sys
import time

from generate import SHAPES, bowtie_case
from timing import warm_up

import keelwise


def shape_is_sound(count: int, shape: str) -> bool:
    start = time.process_time()
    best = keelwise.optimize(bowtie_case(count, shape))
    seconds = time.process_time() - start
    gap = "no design" if best.gap is None else f"gap {best.gap:.2%}"
    print(f"{shape}, {count} measures: {best.status}, {gap}, {seconds:.1f} s", flush=True)
    return bool(best.design) and keelwise.evaluate(best.case, set=best.design).status == "feasible"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--measures", type=int, nargs="+", default=(64, 320))
    sizes = parser.parse_args().measures
    warm_up()
    sound = [shape_is_sound(count, shape) for count in sizes for shape in SHAPES[1:]]
    print("Every design meets its limits." if all(sound) else "A design is WRONG or missing.")
    return not all(sound)


if __name__ == "__main__":
    sys.exit(main())
