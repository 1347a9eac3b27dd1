"""Times the element matrices of wave-guide.vf by each plan, on one thread: `wave_guide.py VFC`.

The share of dgemm's rate counts the operations that one triangle of B'(DB) needs, and no others.
"""

import math
import re
import subprocess
import sys
from pathlib import Path

OPERANDS = 6  # three of the curl and three of the value

# The classical loop gets each n-th cell, so that it ends within seconds.
EVERY = {1: 1, 2: 1, 3: 4, 4: 16, 5: 40}


def measure(vfc: Path, plan: str, order: int, every: int) -> dict[str, float]:
    options = ["--threads", "1", "--profile", f"--plan={plan}"]
    arguments = ["wave-guide.vf", "-order", str(order), "-every", str(every)]
    output = subprocess.check_output(
        [vfc, *options, *arguments], cwd=Path(__file__).parent, stderr=subprocess.STDOUT, text=True
    )
    figures = {name: float(value) for name, value in re.findall(r"^(\w+) (\S+)$", output, re.M)}
    seconds = float(re.findall(r"(\S+) +\d+ +element matrices", output)[0])
    return figures | {"per_cell": seconds / figures["cells"]}


def main() -> None:
    vfc = Path(sys.argv[1]).resolve()
    print("order  unknowns  classical us/cell  chosen us/cell  ratio  share of dgemm")
    for order, every in EVERY.items():
        slow, fast = measure(vfc, "classical", order, every), measure(vfc, "auto", order, 1)
        same_cells = fast if every == 1 else measure(vfc, "auto", order, every)
        if not math.isclose(slow["check"], same_cells["check"], rel_tol=1e-10):
            sys.exit(f"the plans disagree at order {order}")
        points = {1: 14, 2: 14}.get(order, (order + 1) ** 3)
        operations = OPERANDS * points * fast["shapes"] * (fast["shapes"] + 1)
        print(
            f"{order:5} {fast['unknowns']:9.0f} {1e6 * slow['per_cell']:18.1f}"
            f" {1e6 * fast['per_cell']:15.1f} {slow['per_cell'] / fast['per_cell']:6.1f}"
            f" {operations / fast['per_cell'] / fast['dgemm_rate']:15.0%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
