"""Switches each of the solver's methods off in turn, to show where it earns its place.

A case is run again only if it used the method. Times are the processor's.
"""

import argparse
import importlib
import math
import re
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from unittest.mock import patch

import generate
from plan import bowtie_plan
from timing import warm_up

import keelwise
from keelwise.solver import bands, dominated_options
from keelwise.solver.decomposition import TooLarge


def nothing(*_, **__):
    return None


def unchanged(first, *_, **__):
    return first


def too_large(*_, **__):
    raise TooLarge


# For each method, the functions under keelwise.solver that start it, and what stands in for them.
SWITCHES: dict[str, dict[str, Callable]] = {
    "presolve": {"presolve.reduced": unchanged},
    "nonlinear branch and bound": {
        "turns.convex_form": nothing,
        "presolve.reformulated": nothing,
        "optimum.reformulated": nothing,
        "front.convex_form": nothing,
    },
    "blocks": {
        "presolve.blocks_of": too_large,
        "turns.blocks_of": too_large,
        "front.front_by_blocks": nothing,
    },
    "outer approximation": {"turns.MOST_BANDS_FOR_CUTS": -1},
    "unions' cuts": {"relaxation.with_unions": lambda pieces: (list(pieces), [])},
    "pruned diagrams": {"relaxation.pruned": unchanged, "local_search.pruned": unchanged},
    "cheapest first": {"turns.list_cheapest_first": nothing},
    "depth first": {
        "turns.suits_branching": nothing,
        "turns.branches_first": nothing,
        "presolve.branches_first": nothing,
    },
    "probing": {"search.options_within": lambda *_: {}},
    "the cut pool": {"cut_pool.CutPool.cuts": lambda _: []},
    "shared presolve": {
        "space._rewritten_before": lambda _: {},
        "bands._helpful_bands": bands._helpful_bands.__wrapped__,
        "bands._bands_as_variables": bands._bands_as_variables.__wrapped__,
        "dominated_options._dominance_filter": dominated_options._dominance_filter.__wrapped__,
    },
}


def workloads(folder: Path, trees: Path | None) -> dict[str, tuple[Callable, object]]:
    whole_front = partial(keelwise.pareto, risk="fatalities", all=True)
    shaped = {
        f"{count} on bow-ties, {shape}": generate.bowtie_case(count, shape)
        for count in (64, 320)
        for shape in generate.SHAPES
    }
    optima = {
        "ropax": "ropax",
        "register of 140": generate.register_case(140),
        "register of 80 with everything": generate.register_case(80, "everything"),
        "10 resources": generate.knapsack_case(20, 10),
        "FN line": generate.fn_line_case(120, 40),
        "bridge of redundant units": generate.bridge_case(),
        "1,000 on bow-ties": generate.bowtie_case(1000, "plain"),
        **shaped,
        **{f"{count} on ship-like trees": generate.ship_like_case(count, folder) for count in (30, 100, 300)},
    }
    for tree, count in (
        (("baobab1", 30), ("edfpa15p", 50), ("das9601", 50), ("isp9604", 100)) if trees else ()
    ):
        optima[f"{tree}-{count}"] = generate.case_on_tree(trees / f"{tree}.xml", count, folder)
    on_trees = {}
    if trees:
        case = generate.case_on_tree(trees / "edfpa15p.xml", 80, folder)
        on_trees["least risk of edfpa15p-80"] = partial(keelwise.optimize, minimize="frequency"), case
    return (
        {name: (keelwise.optimize, case) for name, case in optima.items()}
        | on_trees
        | {
            "budget case of ropax": (keelwise.justify, "ropax"),
            "front of a network": (keelwise.pareto, generate.network_case(50, 30, 0, folder)),
            "front of ropax": (keelwise.pareto, "ropax"),
            "25 points of 320 on bow-ties": (
                partial(keelwise.pareto, risk="fatalities"),
                shaped["320 on bow-ties, plain"],
            ),
            "whole front of 64 on bow-ties": (whole_front, generate.bowtie_case(64, "plain")),
            "plan of ropax": (keelwise.plan, "ropax"),
            "plan of a register": (keelwise.plan, generate.register_plan(40)),
            "plan of bow-ties": (keelwise.plan, bowtie_plan(64, {}, with_capital=True)),
        }
    )


def outcome(study: Callable, case: keelwise.Case, limit: float) -> tuple[float, float | None]:
    """The seconds taken, and the proven optimum or the size of the proven front."""
    start = time.process_time()
    result = study(case, time_limit=limit)
    seconds = time.process_time() - start
    if study is keelwise.justify:
        budget = result.to_dict()
        return seconds, None if budget["unproven"] or budget["skipped"] else budget["metrics"]["cost"]
    value = len(result.points) if isinstance(result, keelwise.Front) else result.bound
    return seconds, value if result.status == "optimal" else None


def methods_used(study: Callable, case: keelwise.Case, limit: float) -> tuple[set[str], tuple]:
    with ExitStack() as stack:
        spies = {
            method: [stack.enter_context(_spy(name)) for name in WATCHED.get(method, own)]
            for method, own in SWITCHES.items()
        }
        usual = outcome(study, case, limit)
    return {method for method, own in spies.items() if any(spy.called for spy in own)}, usual


# Where a switch is reached by every search, these show that its method ran.
WATCHED = {
    "nonlinear branch and bound": ["convex.branch_and_bound.NonlinearBranchAndBound"],
    "blocks": ["turns.best_by_blocks", "front.front_by_blocks"],
    "outer approximation": ["cutting_planes.OuterApproximation"],
    "depth first": ["turns.best_by_branching"],
    "pruned diagrams": ["relaxation.pruned"],
    "the cut pool": ["cutting_planes.OuterApproximation"],
}


def _spy(name: str):
    module, _, function = f"keelwise.solver.{name}".rpartition(".")
    return patch(f"{module}.{function}", wraps=getattr(importlib.import_module(module), function))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aralia", type=Path, help="the folder of the Aralia trees; else they are left out")
    parser.add_argument("--time-limit", type=float, default=15)
    parser.add_argument("--cases", default="", help="only those whose names match this regular expression")
    parser.add_argument("--only", nargs="+", choices=SWITCHES, default=SWITCHES, metavar="METHOD")
    given, agree = parser.parse_args(), True
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        for name, (study, source) in workloads(Path(folder), given.aralia).items():
            if not re.search(given.cases, name):
                continue
            case = keelwise.load_case(source)
            used, (seconds, optimum) = methods_used(study, case, given.time_limit)
            print(f"{name}: {seconds:.1f} s{', unproven' * (optimum is None)}", flush=True)
            for method in (method for method in given.only if method in used):
                with ExitStack() as stack:
                    for target, stand_in in SWITCHES[method].items():
                        stack.enter_context(patch(f"keelwise.solver.{target}", stand_in))
                    seconds, other = outcome(study, case, given.time_limit)
                print(f"  without {method}: {seconds:.1f} s{', unproven' * (other is None)}", flush=True)
                agree &= optimum is None or other is None or math.isclose(optimum, other, rel_tol=2e-6)
    print("All proofs agree." if agree else "Two proofs DISAGREE.")
    return not agree


if __name__ == "__main__":
    sys.exit(main())
