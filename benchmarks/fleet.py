"""Share one budget among 100 different ships made from `ropax`, and check the answer ship by ship."""

import argparse
import json
import math
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import whole_process

import keelwise
from keelwise.cases.catalogue import SHIPPED

TARGET_SECONDS, GAP = 120.0, 1e-3
# More than the ships' own limits need, so that there is money to share out.
BUDGET = "120%"
SHIPS_RESOLVED = 3


def write_ships(folder: Path, count: int) -> list[Path]:
    """Each ship has its own accident record and its own prices."""
    rng = np.random.default_rng(0)

    def scaled(match: re.Match[str]) -> str:
        return f"{match[1]}{float(match[2]) * rng.uniform(0.7, 1.4):.6g}"

    text = (SHIPPED / "ropax.toml").read_text(encoding="utf-8")
    paths = [folder / f"ship{number}.toml" for number in range(1, count + 1)]
    for path in paths:
        varied = re.sub(r"(observed = \{ lognormal = |annual = )(\d[\d_.]*)", scaled, text)
        if varied == text:
            raise ValueError("the ropax case has changed, and these ships would all be alike")
        path.write_text(varied, encoding="utf-8")
    return paths


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ships", type=int, default=100)
    parser.add_argument("--workers", type=int, default=2)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = write_ships(Path(folder), given.ships)
        request = "--minimize", "frequency", "--max", f"cost={BUDGET}", "--gap", GAP
        seconds, output = whole_process("fleet", *paths, *request, "--workers", given.workers, "--json")
        found = json.loads(output)
        print(
            f"{given.ships} ships, {given.workers} workers: {found['status']}, gap {found['gap']:.2g} "
            f"(target {GAP:g}), {seconds:.1f} s (target {TARGET_SECONDS:g} s for 100)"
        )
        ships = []
        for path in paths:
            prefix = f"{path.stem}/"
            own = {k.removeprefix(prefix): v for k, v in found["design"].items() if k.startswith(prefix)}
            ships.append(keelwise.evaluate(path, set=own))
        cost, frequency = (sum(ship.metrics[name] for ship in ships) for name in ("cost", "frequency"))
        safest = [
            keelwise.optimize(ship.case, minimize="frequency", max={"cost": ship.metrics["cost"]})
            for ship in ships[:SHIPS_RESOLVED]
        ]
    checks = {
        "proven": found["status"] == "optimal" and found["bound"] >= frequency * (1 - GAP),
        "each ship meets its own limits": all(ship.status == "feasible" for ship in ships),
        "the ships add up": math.isclose(frequency, found["metrics"]["frequency"]),
        "within the budget": cost <= found["limits"][0]["value"] * (1 + 1e-9),
        "ships solved alone do no better with their shares": all(
            best.metrics["frequency"] >= ship.metrics["frequency"] * (1 - 2e-6)
            for best, ship in zip(safest, ships, strict=False)
        ),
    }
    for name, passed in checks.items():
        print(f"{name}: {'yes' if passed else 'NO'}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
