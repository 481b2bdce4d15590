"""Generated Bayesian networks: check and time every marginal beside pyAgrum, and prove optima of 30 measures.

Any .bif or .net files that are named take the place of the generated ones, for the marginals alone.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

import pyagrum
from checks import unbeaten
from generate import network_case, network_file
from timing import verdict, whole_process

import keelwise

TOLERANCE = 1e-6
MARGINALS_SECONDS, OPTIMUM_SECONDS = 1, 10
SIZES, MEASURES, SEEDS = (50, 500), 30, 3
SHARES = (0.5, 0.2, 0.05)  # of the way from the least risk to today's


def pyagrum_marginals(path: Path) -> dict[str, float]:
    network = pyagrum.loadBN(str(path))
    inference = pyagrum.LazyPropagation(network)
    return {
        f"{network.variable(node).name()}={state}": probability
        for node in network.nodes()
        for state, probability in zip(
            network.variable(node).labels(), inference.posterior(node).tolist(), strict=True
        )
    }


def marginals_agree(path: Path) -> bool:
    """Both are timed on the processor, from the file to the answer."""
    start = time.process_time()
    tops = keelwise.tree(path).tops
    ours = time.process_time() - start
    expected = pyagrum_marginals(path)
    theirs = time.process_time() - start - ours
    error = max(abs(tops[event].probability - value) for event, value in expected.items())
    print(
        f"{path.name}: every marginal in {ours:.2f} s, pyAgrum {theirs:.2f} s; at most {error:.1e} apart; "
        f"target {MARGINALS_SECONDS} s: {verdict(ours <= MARGINALS_SECONDS)}"
    )
    return error <= TOLERANCE


def optima_hold(scratch: Path) -> bool:
    """Times are the processor's, for the whole process."""
    right, slowest = True, 0.0
    for seed in range(SEEDS):
        path = network_case(SIZES[0], MEASURES, seed, scratch)
        problem = keelwise.load_case(path).problem
        today, least = (problem.measure(dict.fromkeys(problem.decisions, o))["frequency"] for o in (0, 1))
        for limit in (least + share * (today - least) for share in SHARES):
            seconds, output = whole_process("optimize", path, "--max", f"frequency={limit}", "--json")
            answer = json.loads(output)
            again = keelwise.evaluate(path, set=answer["design"], max={"frequency": limit})
            holds = answer["status"] == "optimal" and unbeaten(again.problem, again.solution.design)
            right, slowest = right and holds, max(slowest, seconds)
            print(
                f"{MEASURES} measures, seed {seed}, {limit / today:.0%} of today's frequency: "
                f"{answer['status']}, {seconds:.1f} s, {'ok' if holds else 'WRONG OR UNPROVEN'}",
                flush=True,
            )
    print(f"slowest {slowest:.1f} s; target {OPTIMUM_SECONDS} s: {verdict(slowest <= OPTIMUM_SECONDS)}")
    return right


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    files = parser.parse_args().files
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        keelwise.tree(network_file(10, scratch))  # start-up
        checks = [marginals_agree(path) for path in files or [network_file(n, scratch) for n in SIZES]]
        return 0 if all(checks) and (files or optima_hold(scratch)) else 1


if __name__ == "__main__":
    sys.exit(main())
