"""Five-year plans: the shipped cases, and 64 measures on generated bow-ties. Times are the processor's."""

import argparse
import random
import sys
import time

from generate import bowtie_case
from timing import verdict, warm_up

import keelwise
from keelwise import defaults

SHIPPED_SECONDS, BOWTIE_SECONDS, BOWTIE_GAP = 10.0, 60.0, 1e-3
YEARS_OF_CAPITAL = 14
MILESTONES = {2027: "60%", 2028: "35%", 2029: "20%", 2030: "10%"}


def is_sound(result: keelwise.PlanResult) -> bool:
    """Each year's design, evaluated afresh, has the metrics given and keeps its limits and budget."""
    sound = bool(result.years) and result.bound <= result.present_value
    for year in result.years:
        made = {name: c["option"] for name, c in result.schedule.items() if c["year"] <= year["year"]}
        metrics = keelwise.evaluate(result.case, set=made).metrics
        sound &= metrics == year["metrics"] and year["outlay"] <= year["available"] + 1e-3
        sound &= all(metrics[limit["metric"]] <= limit["value"] * (1 + 1e-9) for limit in year["limits"])
    return sound


def timed(label: str, case: str | dict, gap: float, target: float | None, **keywords: str) -> bool:
    start = time.process_time()
    result = keelwise.plan(case, gap=gap, **keywords)
    seconds = time.process_time() - start
    reached = "no bound" if result.gap is None else f"gap {100 * result.gap:.2g} %"
    met = result.status == "optimal" and seconds <= (target or 0)
    aim = f"target {target:g} s: {verdict(met)}" if target else "no target"
    print(f"{label}: {result.status}, {reached}, in {seconds:.1f} s; {aim}", flush=True)
    return is_sound(result)


def bowtie_plan(count: int, milestones: dict[int, str], with_capital: bool = False) -> dict:
    """The prices are made yearly, so that no budget binds, or else are left partly as capital."""
    case, rng = bowtie_case(count, "plain"), random.Random(1)
    for measure in case["measures"].values():
        share = rng.uniform(0.3, 0.9) if with_capital else 0
        for option in measure["options"][1:]:
            option["annual"] = round((1 - share) * option["capital"] / YEARS_OF_CAPITAL)
            option["capital"] = round(share * option["capital"], -2)
    limits = [{"from": year, "max": {"fatalities": share}} for year, share in milestones.items()]
    return case | {"plan": {"start": 2027, "budgets": [300_000] * 5, "limits": limits}}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("shipped", "bowties"))
    parser.add_argument("--measures", type=int, default=64)
    given = parser.parse_args()
    warm_up()
    sound = []
    if given.only != "bowties":
        sound += [
            timed(f"{name}, least {goal}", name, defaults.GAP, SHIPPED_SECONDS, minimize=goal)
            for name in ("ropax", "bulk-carrier")
            for goal in ("total", "cost")
        ]
    if given.only != "shipped":
        count = given.measures
        sound += [
            timed(f"{count} measures", bowtie_plan(count, {}), BOWTIE_GAP, BOWTIE_SECONDS),
            timed("with a limit for each year", bowtie_plan(count, MILESTONES), BOWTIE_GAP, BOWTIE_SECONDS),
            timed("with capital under tight budgets", bowtie_plan(count, {}, True), BOWTIE_GAP, None),
        ]
    print("Every schedule checked out." if all(sound) else "A schedule is WRONG.")
    return not all(sound)


if __name__ == "__main__":
    sys.exit(main())
