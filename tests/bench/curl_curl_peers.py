"""The matrix of curl-curl.vf in DOLFINx or NGSolve, on one thread: `curl_curl_peers.py dolfinx`.

Code generation is not timed. The second assembly reuses the first one's matrix and pattern.
"""

import importlib
import os
import sys
import time
from collections.abc import Callable

CELLS_PER_SIDE = 6
ORDER = 5


def report(first: Callable[[], object], again: Callable[[], object]) -> None:
    for name, assemble in (("first", first), ("again", again)):
        start = time.process_time()
        assemble()
        print(f"seconds_{name} {time.process_time() - start:.4f}")


def run_dolfinx() -> None:
    fem, petsc, meshes, ufl, mpi = map(
        importlib.import_module,
        ("dolfinx.fem", "dolfinx.fem.petsc", "dolfinx.mesh", "ufl", "mpi4py.MPI"),
    )
    mesh = meshes.create_unit_cube(mpi.COMM_SELF, *[CELLS_PER_SIDE] * 3)
    space = fem.FunctionSpace(mesh, ("N2curl", ORDER))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    integrand = ufl.inner(ufl.curl(u), ufl.curl(v)) + fem.Constant(mesh, 2.0) * ufl.inner(u, v)
    options = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"], "timeout": 600}
    # The keyword for these was renamed between versions, so they go by position.
    form = fem.form(integrand * ufl.dx, importlib.import_module("numpy").float64, {}, options)
    matrices = []

    def first() -> None:
        matrices.append(petsc.assemble_matrix(form))
        matrices[0].assemble()

    def again() -> None:
        matrices[0].zeroEntries()
        petsc.assemble_matrix(matrices[0], form)
        matrices[0].assemble()

    print("unknowns", space.dofmap.index_map.size_global)
    report(first, again)


def run_ngsolve() -> None:
    ngsolve, meshes = map(importlib.import_module, ("ngsolve", "ngsolve.meshes"))
    ngsolve.SetNumThreads(1)
    mesh = meshes.MakeStructured3DMesh(hexes=False, nx=CELLS_PER_SIDE)
    space = ngsolve.HCurl(mesh, order=ORDER)
    u, v = space.TnT()
    print("unknowns", space.ndof)
    for symmetric in (False, True):
        form = ngsolve.BilinearForm(space, symmetric=symmetric)
        form += ngsolve.curl(u) * ngsolve.curl(v) * ngsolve.dx + 2 * u * v * ngsolve.dx
        print("symmetric", symmetric)
        report(form.Assemble, form.Assemble)


if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    {"dolfinx": run_dolfinx, "ngsolve": run_ngsolve}[sys.argv[1]]()
