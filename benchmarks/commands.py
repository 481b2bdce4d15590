"""The processor time, from start to exit, of the commands that people wait for."""

import json
import subprocess
import sys

from timing import verdict, whole_process

HEAVY = {"numpy", "pyomo", "pandas", "matplotlib", "plotly"}


def main() -> int:
    seconds, _ = whole_process("--help", runs=9)
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "keelwise", "--help"], capture_output=True, text=True
    )
    heavy = HEAVY & {line.rpartition("|")[2].strip() for line in imports.stderr.splitlines()}
    print(f"--help: {seconds:.2f} s; target 0.3 s: {verdict(seconds <= 0.3)}")
    print(f"  it imports {sorted(heavy) or 'nothing heavy'}")
    seconds, output = whole_process("optimize", "ropax", runs=5)
    print(f"optimize ropax: {seconds:.2f} s; target 2 s: {verdict(seconds <= 2)}")
    right = not heavy and "Proven optimal" in output
    seconds, output = whole_process("pareto", "ropax", "--points", "25", "--json", runs=3)
    print(f"pareto ropax --points 25: {seconds:.2f} s; target 15 s: {verdict(seconds <= 15)}")
    return 0 if right and len(json.loads(output)["points"]) == 25 else 1


if __name__ == "__main__":
    sys.exit(main())
