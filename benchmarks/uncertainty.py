"""Time 100,000 samples of one `ropax` design, and re-optimising with one worker and with two.

The gain from a second worker is on the clock, so it needs two idle cores.
"""

import argparse
import json
import sys
import time

from timing import whole_process

SAMPLES, SAMPLES_TARGET_SECONDS = 100_000, 5.0
RESOLVES, TARGET_SPEED_UP = 100, 1.6


def samples_agree() -> bool:
    best = json.loads(whole_process("optimize", "ropax", "--json")[1])
    pins = [f"--set={decision}={option}" for decision, option in best["design"].items()]
    request = "--samples", SAMPLES, "--reoptimize", 0, "--json"
    seconds, output = whole_process("uncertainty", "ropax", *pins, *request)
    print(f"{SAMPLES:,} samples of one design: {seconds:.1f} s (target {SAMPLES_TARGET_SECONDS:g} s)")
    # Cost is linear in each input, so its sampled mean must be its value at the means.
    mean = json.loads(output)["intervals"]["cost"]["mean"]
    right = abs(mean["value"] - best["metrics"]["cost"]) <= mean["high"] - mean["low"]
    print(f"the sampled mean cost {'agrees with' if right else 'DIFFERS FROM'} the exact one")
    return right


def reoptimised(workers: int) -> tuple[float, str]:
    """The seconds on the clock, and the output."""
    start = time.perf_counter()
    _, output = whole_process(
        "uncertainty", "ropax", "--reoptimize", RESOLVES, "--workers", workers, "--json"
    )
    return time.perf_counter() - start, output


def workers_agree() -> bool:
    (one, alone), (two, shared) = map(reoptimised, (1, 2))
    print(
        f"{RESOLVES} samples re-optimised: {one:.1f} s with one worker, {two:.1f} s with two, "
        f"{one / two:.2f} times as fast (target {TARGET_SPEED_UP})"
    )
    print(f"the two outputs are {'the same' if alone == shared else 'DIFFERENT'}")
    return alone == shared


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", action="store_true", help="also compare one worker with two")
    with_workers = parser.parse_args().workers
    return 0 if samples_agree() and (not with_workers or workers_agree()) else 1


if __name__ == "__main__":
    sys.exit(main())
