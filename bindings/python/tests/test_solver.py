"""Stepping, ask and tell, threads, workers and the journal."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import distributed
import numpy as np
import pytest
from numpy.testing import assert_allclose

import nonsmooth
from problems import START, Counted, failing, rosenbrock, slopes

#: Debian's name for MPICH's launcher.
MPIRUN = "mpirun.mpich"


def path_of(result: nonsmooth.Result) -> list[Any]:
    return [result.status, result.iterations, result.evaluations, *result.x.tolist()]


def test_stepping_asking_and_solving_agree() -> None:
    whole = path_of(nonsmooth.least_squares(rosenbrock, START, slopes))
    solver = nonsmooth.Solver("least_squares", rosenbrock, START, slopes)
    while solver.step():
        assert solver.iterate().shape == (2,)
    assert path_of(solver.result()) == whole

    solver = nonsmooth.Solver("least_squares", None, START, m=2, declare=["jacobian"])
    while question := solver.ask():
        with pytest.raises(ValueError, match="3"):
            solver.tell([1, 2, 3])
        solver.tell({"residual": rosenbrock, "jacobian": slopes}[question.request](question.x))
    assert path_of(solver.result()) == whole


def test_a_subgradient_can_be_told() -> None:
    solver = nonsmooth.Solver("minimize", None, [3, -2], declare=["subgradient"])
    while question := solver.ask():
        solver.tell((abs(question.x - 1).sum(), np.sign(question.x - 1)))
    assert_allclose(solver.result().x, 1, atol=1e-6)


def test_settings_reach_a_run_that_has_not_moved_and_the_next_one() -> None:
    with nonsmooth.Solver("least_squares", rosenbrock, START) as solver:
        solver.set_bounds((None, 0.5))
        solver.set(tolerance=1e-9)
        assert_allclose(solver.solve().x, [0.5, 0.25], atol=1e-6)
        assert "tolerance = 1e-9" in solver.describe()
        solver.set_bounds(None)
        solver.start([0, 0])
        assert_allclose(solver.solve().x, [1, 1], atol=1e-6)


def test_solves_nest_and_run_side_by_side() -> None:
    def solve(centre: float) -> list[Any]:
        return path_of(nonsmooth.minimize(lambda x: abs(x - centre).sum(), [3, 4]))

    lone = [solve(centre) for centre in range(8)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(solve, range(8))) == lone

    def nesting(x: Any) -> Any:
        assert solve(1) == lone[1]
        return rosenbrock(x)

    nested = nonsmooth.least_squares(nesting, START, maxiter=3)
    assert path_of(nested) == path_of(nonsmooth.least_squares(rosenbrock, START, maxiter=3))


def in_batches(**keywords: Any) -> list[Any]:
    result = nonsmooth.least_squares(rosenbrock, START, **keywords)
    assert_allclose(result.x, [1, 1], atol=1e-4)
    assert result.rounds < result.evaluations
    return path_of(result)


def test_a_run_does_not_depend_on_who_evaluates() -> None:
    alone = in_batches(batch_size=3)
    assert in_batches(workers=3) == alone
    assert in_batches(workers=map, batch_size=3) == alone
    assert in_batches(vectorized=True) == alone
    with ProcessPoolExecutor(3) as processes:
        assert in_batches(workers=processes) == alone
    with multiprocessing.Pool(3) as pool:
        assert in_batches(workers=pool) == in_batches(workers=pool.map) == alone
    with ThreadPoolExecutor(3) as threads:
        assert in_batches(workers=threads) == alone
    assert not multiprocessing.active_children()

    solver = nonsmooth.Solver("least_squares", None, START, m=2, batch_size=3)
    while question := solver.ask_batch():
        solver.tell_batch([rosenbrock(x) for x in question.x])
    assert path_of(solver.result()) == alone


def test_a_vectorized_objective_is_called_once_a_round() -> None:
    fun = Counted(lambda x: abs(x - [[1], [2]]).sum(axis=0))
    result = nonsmooth.minimize(fun, [3, 4], vectorized=True, batch_size=8)
    assert_allclose(result.x, [1, 2], atol=1e-5)
    assert len(fun.points) == result.rounds


def test_a_dask_cluster_evaluates() -> None:
    settings = {
        "processes": False,
        "protocol": "tcp://",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.Client(n_workers=3, threads_per_worker=1, **settings) as client:
        assert in_batches(workers=client) == in_batches(batch_size=3)


def test_mpi_ranks_evaluate(tmp_path: Path) -> None:
    if shutil.which(MPIRUN) is None and os.environ.get("CI") != "true":
        pytest.skip(f"{MPIRUN} is not on the PATH")
    script = tmp_path / "ranks.py"
    script.write_text("""if __name__ == "__main__":
        from mpi4py.futures import MPIPoolExecutor
        from test_solver import in_batches
        with MPIPoolExecutor() as ranks:
            assert in_batches(workers=ranks) == in_batches(batch_size=2)
        print("same")""")
    ranks = [MPIRUN, "-hosts", "localhost", "-n", "3"]
    command = [*ranks, sys.executable, "-m", "mpi4py.futures", str(script)]
    # mpi4py's wheel looks for MPICH's library under its upstream name, which Debian changes.
    (tmp_path / "libmpi.so.12").symlink_to(next(Path("/usr/lib").glob("*/libmpich.so.12")))
    folders = Path(__file__).parent, Path(nonsmooth.__file__).parents[1]
    settings = {
        "PYTHONPATH": os.pathsep.join(map(str, folders)),
        "LD_LIBRARY_PATH": str(tmp_path),
        "MPI4PY_MPIABI": "mpich",
    }
    printed = subprocess.check_output(command, env=os.environ | settings, timeout=300)
    assert printed.split() == [b"same"]


@pytest.mark.parametrize(
    ("how", "error", "workers"),
    [("raises", ArithmeticError, 1), ("raises", ArithmeticError, 2), ("dies", BrokenExecutor, 2)],
)
def test_a_failure_can_count_as_an_undefined_point(how: str, error: Any, workers: int) -> None:
    with pytest.raises(error):
        nonsmooth.least_squares(failing, 10, args=how, workers=workers)
    result = nonsmooth.least_squares(failing, 10, args=how, workers=workers, undefined_on=error)
    assert_allclose(result.x, np.exp(-3))


@pytest.mark.parametrize("jac", [None, slopes])
def test_a_journal_resumes_a_run_and_repeats_no_call(tmp_path: Path, jac: Any) -> None:
    journal, whole = tmp_path / "é run.csv", nonsmooth.least_squares(rosenbrock, START, jac)
    fun = Counted(rosenbrock, 9, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        nonsmooth.least_squares(fun, START, jac, journal=journal)
    for replayed in (8, whole.evaluations):
        fun = Counted(rosenbrock)
        result = nonsmooth.least_squares(fun, START, jac, journal=journal)
        assert path_of(result) == path_of(whole)
        assert len(fun.points) == whole.evaluations - replayed
    with pytest.raises(OSError, match="another problem"):
        nonsmooth.sum_abs(rosenbrock, START, journal=journal)
