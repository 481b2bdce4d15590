"""The Aralia fault trees: check each exact probability against SCRAM's, and time the two on the processor.

The folder is input/Aralia of https://github.com/rakhimov/scram, and `scram` must be on the path.
"""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock
from xml.etree import ElementTree

from timing import processor_seconds

from keelwise.core.evaluation import evaluate
from keelwise.core.trees import node_budget
from keelwise.core.trees.bounds import bounded
from keelwise.core.trees.compile import top_probability
from keelwise.formats.openpsa.model import read_model

EXACT = (
    "baobab1", "baobab2", "cea9601", "chinese", "das9201", "das9202", "das9204", "das9205", "das9207",
    "das9209", "das9601", "edf9201", "edf9203", "edf9204", "edf9205", "edf9206", "edfpa14b", "edfpa14o",
    "edfpa14q", "edfpa14r", "edfpa15b", "edfpa15o", "edfpa15p", "edfpa15r", "ftr10", "isp9601", "isp9602",
    "isp9604", "isp9605", "isp9606", "jbd9601",
)  # fmt: skip
TOO_LARGE = ("das9701", "nus9601")
TOLERANCE = 1e-5
WIDEST_GAP, MOST_SECONDS, MOST_MEGABYTES = 0.05, 60, 4000
SMALLEST_MODEL = """<opsa-mef><define-fault-tree name="t"><define-gate name="g"><basic-event name="e"/>
</define-gate><define-basic-event name="e"><float value="0.5"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def keelwise_run(path: Path) -> tuple[float, float]:
    """The probability, and the seconds from file to answer."""
    start = processor_seconds()
    model = read_model([path])
    events = {name: event.quantity for name, event in model.events.items()}
    (probability,) = evaluate([top_probability(model.tops[0], model.gates, events)], {})
    return float(probability), processor_seconds() - start


def scram_run(path: Path) -> tuple[float, float]:
    start = processor_seconds()
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", str(path)]
    report = subprocess.run(command, capture_output=True, check=True).stdout
    seconds = processor_seconds() - start
    top = next(ElementTree.fromstring(report).iter("sum-of-products"))
    return float(top.attrib["probability"]), seconds


def scram_start_up() -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "smallest.xml")
        path.write_text(SMALLEST_MODEL, encoding="utf-8")
        return min(scram_run(path)[1] for _ in range(5))


def side_by_side(paths: list[Path]) -> tuple[dict[Path, float], bool]:
    """SCRAM's probabilities, and whether Keelwise's agree."""
    start_up = scram_start_up()
    print(f"{'tree':10} {'probability':>13} {'error':>8} {'Keelwise s':>11} {'SCRAM s':>8}")
    ours = theirs = 0.0
    known, right = {}, 0
    for path in paths:
        found, seconds = keelwise_run(path)
        known[path], peer_seconds = scram_run(path)
        peer_seconds, error = max(peer_seconds - start_up, 0), abs(found / known[path] - 1)
        ours, theirs, right = ours + seconds, theirs + peer_seconds, right + (error <= TOLERANCE)
        print(f"{path.stem:10} {found:13.6e} {error:8.1e} {seconds:11.2f} {peer_seconds:8.2f}", flush=True)
    print(f"{right} of {len(paths)} within {TOLERANCE:g}")
    print(
        f"Keelwise {ours:.1f} s, SCRAM {theirs:.1f} s, without start-up ({start_up:.2f} s a tree for "
        f"SCRAM); target no slower: {'met' if ours <= theirs else 'MISSED'}"
    )
    return known, right == len(paths)


def whole_command(path: Path) -> tuple[dict[str, Any], float, float]:
    """The tops that `keelwise tree` prints, and its seconds of processor time and megabytes."""
    command = [sys.executable, "-m", "keelwise", "tree", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return (
        {} if process.returncode else json.loads(output)["tops"],
        usage.ru_utime + usage.ru_stime,
        megabytes,
    )


def solved_or_bounded(path: Path) -> bool:
    """A tree that has no known value."""
    tops, seconds, megabytes = whole_command(path)
    for top in tops.values():
        lower, upper = (top.get(side, top["probability"]) for side in ("lower", "upper"))
        gap = upper / lower - 1 if lower else math.inf
        met = gap <= WIDEST_GAP and seconds <= MOST_SECONDS and megabytes <= MOST_MEGABYTES
        print(
            f"{path.stem}: {lower:.5e} to {upper:.5e}, {gap:.1%} apart, in {seconds:.1f} s and "
            f"{megabytes:,.0f} MB; target {WIDEST_GAP:.0%}, {MOST_SECONDS} s and {MOST_MEGABYTES:,} MB: "
            f"{'met' if met else 'MISSED'}"
        )
    if not tops:
        print(f"{path.stem}: FAILED")
    return bool(tops)


def bounds_hold(expected: dict[Path, float]) -> bool:
    """Bound each tree as if only tiny diagrams fitted, and compare with its known probability."""
    held, gaps = 0, []
    with mock.patch.object(node_budget, "_QUICK_ROUNDS", ((1 << 10, 1),)):
        for path, value in expected.items():
            model = read_model([path])
            found = bounded(model.tops[0], model.gates, {name: e.point for name, e in model.events.items()})
            held += found.lower * (1 - TOLERANCE) <= value <= found.upper * (1 + TOLERANCE)
            gaps.append(found.upper / found.lower - 1 if found.lower else math.inf)
            print(f"{path.stem:10} {found.lower:.5e} <= {value:.5e} <= {found.upper:.5e}", flush=True)
    print(f"the bounds hold on {held} of {len(expected)}, and are at most {max(gaps):.1%} apart")
    return held == len(expected)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bounds", action="store_true", help="check the bounds on the trees of known value")
    parser.add_argument("--only", nargs="+", default=(*EXACT, *TOO_LARGE), metavar="TREE")
    given = parser.parse_args()
    if not shutil.which("scram"):
        parser.error("scram is not on the path")
    paths = [given.folder / f"{name}.xml" for name in given.only]
    known, right = side_by_side([path for path in paths if path.stem not in TOO_LARGE])
    checks = [right, *(solved_or_bounded(path) for path in paths if path not in known)]
    if given.bounds:
        checks.append(bounds_hold(known))
    return 0 if all(checks) else 1


if __name__ == "__main__":
    sys.exit(main())
