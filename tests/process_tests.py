"""Tests of what a run on several processes prints, writes and reports."""

from harness import Sandbox, require

SOLVE = """
mesh Th = square(4, 4);
fespace Vh(Th, P1);
Vh u, v;
solve p(u, v, solver = %s) = int2d(Th)(u*v) - int2d(Th)(2*v);
cout << u(0.5, 0.5) << endl;
"""


def test_output_and_files_appear_once(box: Sandbox) -> None:
    box.write(
        "once.vf",
        """
        { ofstream log("log.txt", append); log << 7 << endl; }
        exec("echo ran >> commands.txt");
        savemesh(square(2, 2), "saved.msh");
        ifstream log("log.txt");
        int seven;
        log >> seven;
        cout << seven + readmesh("saved.msh").nt << " of " << mpisize << endl;
        """,
    )
    run = box.mpirun(3, "once.vf").succeeded()
    require(run.out == "15 of 3\n", f"printed {run.out!r}")
    for name, text in (("log.txt", "7\n"), ("commands.txt", "ran\n")):
        require((box.folder / name).read_text() == text, f"{name} was not written once")


def test_all_see_one_clock(box: Sandbox) -> None:
    box.write(
        "clock.vf",
        """
        real now = clock(), least, most;
        mpiAllReduce(now, least, mpiCommWorld, mpiMIN);
        mpiAllReduce(now, most, mpiCommWorld, mpiMAX);
        assert(least == most);
        """,
    )
    box.mpirun(2, "clock.vf").succeeded()


def test_an_error_is_reported_once(box: Sandbox) -> None:
    scripts = {
        "everywhere.vf": "real[int] a(1);\na[1] = 0;",
        "compiling.vf": "int n;\nn = undeclared;",
        "on-one.vf": "real[int] a(1);\na[mpirank] = 0;\nmpiBarrier(mpiCommWorld);",
    }
    for name, text in scripts.items():
        box.write(name, text)
        run = box.mpirun(2, name)
        require(run.status != 0 and run.err.count(f"{name}:2:") == 1, f"{name} {run.describe()}")


def test_missing_petsc_is_named(box: Sandbox) -> None:
    box.write("plain.vf", SOLVE % "sparsesolver")
    box.write("petsc.vf", SOLVE % "petsc")
    no_modules = {"VFC_MODULES": str(box.folder)}
    require(box.vfc("plain.vf", env=no_modules).succeeded().out == "2\n", "a plain solve failed")
    run = box.vfc("petsc.vf", env=no_modules)
    require(run.status == 1 and "libpetsc-real-dev" in run.err, f"it {run.describe()}")
