"""Hands a batch of points to an engine that the user has chosen. Nothing here schedules."""

import os
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from functools import partial
from numbers import Integral
from typing import Any

from ._arrays import Array
from ._functions import UNDEFINED, Answer, Functions, detached


class Workers:
    """From a count of processes, a map function, or anything with `submit` or `map`."""

    def __init__(self, given: Any) -> None:
        self._engine = given
        self._pool: Executor | None = None
        if isinstance(given, Integral):
            if isinstance(given, bool) or not (int(given) >= 1 or given == -1):
                raise ValueError(f"workers is {given}; pass a count, or -1 for every core")
            self._engine = None
        elif not (callable(given) or hasattr(given, "submit") or hasattr(given, "map")):
            raise TypeError(
                f"workers is a {type(given).__name__}; pass a count, a map function or an executor"
            )
        #: How many points it can take at once.
        self.count = _count(given)

    def evaluate(
        self, functions: Functions, request: int, parameter: float, points: Array
    ) -> list[Answer]:
        task, copies = partial(_answer, functions, request, parameter), [x.copy() for x in points]
        if self._engine is None:
            return self._in_own_pool(task, copies, functions.undefined_on)
        if hasattr(self._engine, "submit"):
            return _submit(self._engine, task, copies, functions.undefined_on)
        return list(getattr(self._engine, "map", self._engine)(task, copies))

    def _in_own_pool(
        self,
        task: Callable[[Array], Answer],
        points: list[Array],
        undefined_on: tuple[type[BaseException], ...],
    ) -> list[Answer]:
        if self._pool is None:
            from concurrent.futures import ProcessPoolExecutor  # It is slow to import.

            _require_picklable(task)
            self._pool = ProcessPoolExecutor(self.count)
        try:
            return _submit(self._pool, task, points, ())
        except BrokenExecutor as failure:
            self.close()
            if not isinstance(failure, undefined_on):
                raise
        if len(points) == 1:
            return [UNDEFINED]
        # A process that dies fails every point in the pool. One at a time shows whose it was.
        return [self._in_own_pool(task, [x], undefined_on)[0] for x in points]

    def close(self, wait: bool = True) -> None:
        """Ends the processes that were started here. The user's own engine lives on."""
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(wait, cancel_futures=True)


def _answer(functions: Functions, request: int, parameter: float, x: Array) -> Answer:
    return detached(functions(request, parameter, x))


def _submit(
    executor: Any,
    task: Callable[[Array], Answer],
    points: list[Array],
    undefined_on: tuple[type[BaseException], ...],
) -> list[Answer]:
    def outcome(future: Any) -> Answer:
        try:
            answer: Answer = future.result()
        except undefined_on:
            return UNDEFINED
        return answer

    futures = [executor.submit(task, x) for x in points]
    try:
        return [outcome(future) for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _require_picklable(task: object) -> None:
    import pickle

    try:
        pickle.dumps(task)
    except (pickle.PicklingError, AttributeError, TypeError) as failure:
        raise TypeError(
            f"workers is a count, but fun and args cannot be sent to a process ({failure}); "
            "define fun at the top of a module, or pass a ThreadPoolExecutor"
        ) from None


def _count(workers: Any) -> int:
    """The engine's own size where it can be read, and otherwise the count of cores."""
    if isinstance(workers, Integral) and workers != -1:
        return int(workers)
    engine = getattr(workers, "__self__", workers)  # As in `pool.map`.
    if hasattr(engine, "nthreads"):  # Dask.
        return max(1, int(sum(engine.nthreads().values())))
    # mpi4py, concurrent.futures and multiprocessing.
    for name in ("num_workers", "_max_workers", "_processes"):
        if isinstance(size := getattr(engine, name, None), int):
            return max(1, size)
    return os.cpu_count() or 1
