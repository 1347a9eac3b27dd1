"""Times bempp-cl on the matrices of bem-dense.vf, which writes the sphere.mesh that this reads.

The argument is bempp-cl's device interface, "opencl" or "numba". The error is in the Frobenius
norm, against bempp-cl's own result with finer rules. Times are processor times, after compilation.
"""

import importlib
import sys
import time
from pathlib import Path
from typing import Any

# Neither is needed to build or test vfc.
bempp: Any = importlib.import_module("bempp_cl.api")
numpy: Any = importlib.import_module("numpy")

ORDERS = [(2, 3), (3, 4), (4, 4), (4, 5), (5, 6)]
FINE = (8, 8)


def section(words: list[str], name: str, width: int) -> Any:
    start = words.index(name) + 2
    numbers = words[start : start + width * int(words[start - 1])]
    return numpy.array(numbers, dtype=float).reshape(-1, width)[:, :3].T


def assemble(space: Any, wavenumber: float, orders: tuple[int, int]) -> tuple[Any, float]:
    rules = bempp.GLOBAL_PARAMETERS.quadrature
    rules.regular, rules.singular = orders
    family = bempp.operators.boundary.helmholtz if wavenumber else bempp.operators.boundary.laplace
    arguments = [space, space, space, wavenumber] if wavenumber else [space, space, space]
    start = time.process_time()
    operator = family.single_layer(*arguments, device_interface=sys.argv[1], precision="double")
    matrix = operator.weak_form().to_dense()
    return matrix, time.process_time() - start


def main() -> None:
    words = Path("sphere.mesh").read_text().split()
    grid = bempp.Grid(section(words, "Vertices", 4), section(words, "Triangles", 4).astype(int) - 1)
    space = bempp.function_space(grid, "P", 1)
    for name, wavenumber in [("laplace", 0.0), ("helmholtz", 5.0)]:
        fine, _ = assemble(space, wavenumber, FINE)
        for orders in ORDERS:
            assemble(space, wavenumber, orders)
            matrix, seconds = assemble(space, wavenumber, orders)
            error = numpy.linalg.norm(matrix - fine) / numpy.linalg.norm(fine)
            print(f"{name} orders {orders} seconds {seconds:.2f} error {error:.2g}", flush=True)


if __name__ == "__main__":
    main()
