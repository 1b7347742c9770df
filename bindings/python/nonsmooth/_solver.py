"""A run that can be stepped, or driven by ask and tell."""

import difflib
import inspect
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import index
from os import PathLike
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _constraints, _losses, _raw
from ._arrays import Array, address, is_sparse, real, scalar, sides, spread, vector
from ._evaluator import Evaluator
from ._exchange import Exchange
from ._functions import UNDEFINED, VALUES_OF, Answer, Function, Functions, derivative, parts
from ._handles import check, look_up
from ._jacobians import Outgrown, Pattern, matrix
from ._names import COUNTERS, Algorithm, Kind, Request, Status
from ._raw import NSO_ASK_PROGRESS, NSO_RUNNING
from ._result import Result, optional_parts
from ._statement import Statement, journal_path
from ._watching import Watcher

#: SciPy's names for options that mean the same.
SCIPY_NAMES = {
    "max_nfev": "max_evaluations",
    "maxfev": "max_evaluations",
    "maxiter": "max_iterations",
    "tol": "tolerance",
    "verbose": "verbosity",
    "disp": "verbosity",
}
#: Each limit of a run, and the figure that it bounds.
LIMITS = {
    "max_evaluations": "evaluations",
    "max_iterations": "iterations",
    "max_seconds": "seconds",
}


class Question(NamedTuple):
    """What `Solver.ask` wants. From `ask_batch`, `x` has a row for each point."""

    #: "residual", "jacobian", "objective", "subgradient", "prox", "smoothing" or
    #: "smoothing_jacobian".
    request: str
    x: Array
    #: mu or lambda.
    parameter: float


class Solver:
    """Begins a run, to be taken an iteration at a time, or driven by `ask` and `tell`.

    `kind` names the function that would solve it in one call, such as "least_squares". After an
    exception from your function, or Ctrl-C, the solver still holds the best point, and can go on.

    These are the keywords of those functions too.

    jac
        `jac(x, *args)` returns the Jacobian, dense or from scipy.sparse; for minimize, a
        subgradient. True means that `fun` returns (value, derivative).
    bounds
        (lower, upper), each a vector, one number or None; or SciPy's `Bounds`.
    args, kwargs
        Passed on to `fun`, `jac`, `smoothing` and `prox`.
    jac_sparsity
        A matrix that marks the Jacobian's nonzeros. Differences then take few calls.
    constraints
        One or a list of SciPy's `LinearConstraint`, `NonlinearConstraint` and dictionaries.
    loss, f_scale, quantile
        For least_squares and sum_abs: "huber", "soft_l1" or "cauchy" with `f_scale`, "abs",
        "square", a `quantile` in [0, 1], or a list of `Loss` for different rows.
    smoothing, smoothing_jac
        Like `fun` and `jac`, but of (x, mu), and exact at mu = 0. `fun` may then be None.
    prox
        `prox(x, lam, *args)` returns the argmin of f(z) + |z - x|^2 / (2 lam).
    primal
        True if the subproblem's solution follows each subgradient, as in (f, g, primal).
    x_scale
        The typical size of each variable.
    algorithm
        "auto", or a method such as "direct_search".
    callback
        `callback(x)` or `callback(intermediate_result)`, after each iteration. It may raise
        StopIteration.
    history, progress
        Whether to keep the objective of each iteration, and to show a line of progress.
    workers
        A count of processes, a map function or an executor, which evaluates each batch.
    vectorized
        Whether `fun` takes an x with a column for each point, and returns a column for each.
    undefined_on
        The exceptions of your function, or of a worker, that only mean "undefined here".
    journal
        A file that keeps each evaluation. Running the same program again resumes from it.
    m, declare
        For ask and tell without `fun`: the count of values, and the requests that you will answer.
        These are "residual" or "objective" unless given. `primal` is then a count.
    **options
        Any that `nonsmooth.describe()` lists, such as `tolerance` or `max_evaluations`.
    """

    def __init__(
        self,
        kind: str,
        fun: Function | None,
        x0: ArrayLike,
        jac: Function | bool | str | None = None,
        bounds: Any = None,
        *,
        args: Any = (),
        kwargs: Mapping[str, Any] | None = None,
        jac_sparsity: Any = None,
        constraints: Any = None,
        loss: _losses.Losses = None,
        f_scale: float = 1.0,
        quantile: float | None = None,
        smoothing: Function | None = None,
        smoothing_jac: Function | bool | None = None,
        prox: Function | None = None,
        primal: bool | int = False,
        x_scale: ArrayLike | None = None,
        algorithm: str = "auto",
        callback: Function | None = None,
        history: bool = False,
        progress: bool = False,
        workers: Any = None,
        vectorized: bool = False,
        undefined_on: type[BaseException] | Sequence[type[BaseException]] = (),
        journal: str | PathLike[str] | None = None,
        m: int | None = None,
        declare: Sequence[str] = (),
        **options: float | str | None,
    ) -> None:
        self._x0 = _start(x0)
        n, stated = self._x0.size, look_up("kind", Kind, kind)
        functions = Functions(
            n=n,
            is_scalar=stated == Kind.MINIMIZE,
            fun=fun,
            jac=derivative("jac", jac),
            smoothing=smoothing,
            smoothing_jac=derivative("smoothing_jac", smoothing_jac),
            prox=prox,
            constraints=_constraints.listed(constraints, n),
            args=args if isinstance(args, tuple) else (args,),
            kwargs=dict(kwargs or {}),
            has_primal=bool(primal),
            undefined_on=_exceptions(undefined_on),
        )
        # "jac" is SciPy's word for scaling by the Jacobian, which the methods do unasked.
        is_scaled = x_scale is not None and not (isinstance(x_scale, str) and x_scale == "jac")
        self._statement = Statement(
            kind=stated,
            algorithm=look_up("algorithm", Algorithm, algorithm),
            n=n,
            requests=_requests(functions, declare),
            sides=sides(bounds, n),
            scale=spread("x_scale", x_scale, n) if is_scaled else None,
            losses=_losses.listed(loss, f_scale, quantile),
            constraints=functions.constraints,
            journal=journal_path(journal),
            primal=0 if primal is True else index(primal),
        )
        is_watched = callback is not None or history or progress
        self._watcher = Watcher(callback, history, progress) if is_watched else None
        self._evaluator = evaluator = Evaluator(functions, workers, vectorized)
        self._busy, self._is_closed = threading.Lock(), False
        self._options = {"batch_size": evaluator.batch_size()} if evaluator.takes_batches else {}
        self._options |= _renamed(options)
        try:
            self._learn(m, jac_sparsity, has_primal=primal is True)
            self._exchange = self._new_exchange()
            self._begin()
        except BaseException:
            evaluator.rest(wait=False)
            raise

    def _learn(self, m: int | None, sparsity: Any, has_primal: bool) -> None:
        statement, functions = self._statement, self._evaluator.functions
        if m is None:
            m = {Kind.MINIMIZE: 1, Kind.COMPLEMENTARITY: statement.n}.get(statement.kind)
        x = statement.first_point(self._x0)
        if x is None:
            # The library will say what is wrong, so none of the user's functions is called.
            statement.m, statement.constraints, statement.losses = m or 1, [], ()
            statement.requests = _requests(
                None, ["objective" if functions.is_scalar else "residual"]
            )
            return
        if not functions.requests() and (m is None or has_primal):
            raise TypeError("fun is None; pass a function, or for ask and tell, m and any count")
        self._evaluator.learn(statement, x, m, has_primal, finds_pattern=sparsity is None)
        if sparsity is not None:
            statement.pattern = _pattern(sparsity, statement)

    def _new_exchange(self) -> Exchange:
        exchange = Exchange(self._statement)
        for name, value in self._options.items():
            try:
                exchange.handle.set(name, value)
            except ValueError as failure:
                raise _with_nearest_keyword(name, failure) from None
        return exchange

    def _begin(self) -> None:
        self._exchange.start(self._x0)
        #: What the counters held when a sparse pattern last grew.
        self._spent: dict[str, float] = {}
        self._is_fresh = True
        self._asked: int | None = None
        if self._watcher:
            self._watcher.begin()

    @contextmanager
    def _claimed(self) -> Iterator[None]:
        self._require_open()
        if not self._busy.acquire(blocking=False):
            raise RuntimeError(
                "the solver is busy, in one of your functions or another thread; only read it or "
                "cancel it, and give a nested solve its own solver"
            )
        try:
            yield
        finally:
            self._busy.release()

    def _require_open(self) -> None:
        if self._is_closed:
            raise RuntimeError("the solver is closed; make a new one")

    def start(self, x0: ArrayLike) -> None:
        """Begins another run, which reuses the workspace."""
        with self._claimed():
            self._x0 = vector("x0", x0, self._statement.n).copy()
            self._evaluator.forget()
            self._begin()

    def set(self, **options: float | str | None) -> None:
        """Sets options: for this run if it has taken no step, and otherwise from the next start."""
        with self._claimed():
            for name, value in _renamed(options).items():
                self._exchange.handle.set(name, value)
                self._options[name] = value
            if self._is_fresh:
                self._begin()

    def set_bounds(self, bounds: Any) -> None:
        """Replaces the bounds, from the same moment as `set`."""
        with self._claimed():
            n = self._statement.n
            new = sides(bounds, n)
            check(_raw.nso_solver_set_bounds(self._exchange.handle, n, *map(address, new)))
            self._statement.sides = new
            if self._is_fresh:
                self._begin()

    def step(self) -> bool:
        """Takes one iteration, and returns whether the run goes on."""
        with self._claimed():
            return self._advance(once=True)

    def solve(self) -> Result:
        """Steps until the run ends."""
        with self._claimed():
            self._advance(once=False)
        return self.result()

    def _advance(self, once: bool) -> bool:
        self._is_fresh, self._asked = False, None
        while True:
            try:
                running = self._answer_requests(once)
            except Outgrown:
                self._go_on_with_more_entries()
                continue
            except BaseException:
                self._evaluator.rest(wait=False)
                raise
            if not running:
                self._evaluator.rest()
            return running

    def _answer_requests(self, once: bool) -> bool:
        exchange, evaluator, watcher = self._exchange, self._evaluator, self._watcher
        in_batches, was_running = evaluator.takes_batches, exchange.status == NSO_RUNNING
        ask = exchange.ask_batch if in_batches else exchange.ask
        while (request := ask()) is not None:
            if request == NSO_ASK_PROGRESS:
                if watcher:
                    watcher.after_iteration(self)
                if once:
                    return True
            elif in_batches:
                answers = evaluator.many(request, exchange.parameter, exchange.points)
                exchange.tell_batch(request, answers)
            else:
                exchange.tell(request, evaluator.one(request, exchange.parameter, exchange.x))
        if watcher and was_running:
            watcher.at_end(self)
        return False

    def _go_on_with_more_entries(self) -> None:
        """A run's pattern is fixed, so a new run takes over, at the best point."""
        statement, old = self._statement, self._exchange.handle
        if statement.journal is not None:
            raise ValueError(OUTGROWN.format("with a journal"))
        x, values = old.solution(statement.n), old.read(_raw.nso_solver_residual, statement.rows)
        spent = {name: self.get(name) for name, of in COUNTERS.items() if of is int}
        spent["seconds"] = self.get("seconds")
        if np.isfinite(values).all() and Request.RESIDUAL in statement.requests:
            self._evaluator.keep(Request.RESIDUAL, 0.0, x, (0.0, values, None))
            spent["evaluations"] -= 1
        new = self._new_exchange()
        for limit, figure in LIMITS.items():
            least = float(figure == "evaluations")
            new.handle.set(limit, max(old.get(limit) - spent[figure], least))
        new.start(x)
        for limit in LIMITS:
            new.handle.set(limit, old.get(limit))
        self._exchange, self._spent = new, spent

    def ask(self) -> Question | None:
        """The next point to evaluate, or None once the run has ended. Answer with `tell`."""
        return self._ask(in_batch=False)

    def ask_batch(self) -> Question | None:
        """Up to `batch_size` points, as the rows of `x`. Answer with `tell_batch`."""
        return self._ask(in_batch=True)

    def _ask(self, in_batch: bool) -> Question | None:
        with self._claimed():
            exchange, self._is_fresh, self._asked = self._exchange, False, None
            ask = exchange.ask_batch if in_batch else exchange.ask
            was_running = exchange.status == NSO_RUNNING
            while (request := ask()) == NSO_ASK_PROGRESS:
                if self._watcher:
                    self._watcher.after_iteration(self)
            if request is None:
                if self._watcher and was_running:
                    self._watcher.at_end(self)
                return None
            self._asked, x = request, exchange.points if in_batch else exchange.x
            return Question(Request(request).name.lower(), x.copy(), exchange.parameter)

    def tell(self, answer: Any) -> None:
        """Answers with the values, the Jacobian, f, (f, subgradient) or (f(p), p) that were asked.

        None or a NaN means that the function is undefined there.
        """
        with self._told() as request:
            self._exchange.tell(request, self._read(request, answer))

    def tell_batch(self, answers: Any) -> None:
        """Takes what `tell` would for each point of the batch, in their order."""
        with self._told() as request:
            self._exchange.tell_batch(request, [self._read(request, each) for each in answers])

    @contextmanager
    def _told(self) -> Iterator[int]:
        with self._claimed():
            if self._asked is None:
                raise RuntimeError("no question is waiting for an answer; ask first")
            try:
                yield self._asked
            except Outgrown:
                raise ValueError(OUTGROWN.format("under ask and tell")) from None
            self._asked = None

    def _read(self, request: int, answer: Any) -> Answer:
        name = f"the {Request(request).name.lower()}"
        if answer is None:
            return UNDEFINED
        if request in VALUES_OF:
            return 0.0, answer, None
        if request == Request.OBJECTIVE:
            return scalar(name, answer), None, None
        if request in (Request.RESIDUAL, Request.SMOOTHING):
            return 0.0, vector(name, answer), None
        count = 3 if self._statement.primal else 2
        f, *rest = parts(answer, count, f"f and {name}" + ", and the primal" * (count - 2))
        return scalar("f", f), np.concatenate([vector(name, part) for part in rest]), None

    def cancel(self) -> None:
        """Ends the run with the status STOPPED. It is safe from any thread."""
        _raw.nso_solver_cancel(self._exchange.handle)

    def get(self, name: str) -> float:
        """A numeric option, or a figure such as "objective", "iterations" or "mu"."""
        self._require_open()
        return self._exchange.handle.get(name) + self._spent.get(name, 0.0)

    def iterate(self) -> Array:
        """The method's current point, which need not be the best."""
        self._require_open()
        return self._exchange.handle.read(_raw.nso_solver_iterate, self._statement.n)

    def describe(self) -> str:
        """Each option of this solver's algorithm on a line, with its value, range and meaning."""
        self._require_open()
        return _raw.nso_solver_describe(self._exchange.handle).decode()

    def result(self) -> Result:
        """The best point so far, and how the run stands."""
        self._require_open()
        statement, handle, spent = self._statement, self._exchange.handle, self._spent
        rows = handle.read(_raw.nso_solver_residual, statement.rows)
        status = Status(self._exchange.status)
        fields: dict[str, Any] = optional_parts(statement, handle, rows)
        for name, of in COUNTERS.items():
            fields[name] = of(handle.get(name) + spent.get(name, 0.0))
        return Result(
            x=handle.solution(statement.n),
            residual=rows[: statement.m],
            status=status,
            message=handle.message(),
            kind=statement.kind.name.lower(),
            algorithm=Algorithm(int(handle.get("algorithm"))).name.lower(),
            history=self._watcher.history() if self._watcher else None,
            **fields,
        )

    def close(self) -> None:
        """Frees the workspace and the journal now, and not when the solver is collected."""
        if not self._is_closed:
            with self._claimed():
                self._is_closed = True
                self._evaluator.rest()
                self._exchange.handle.free()

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a solver cannot be copied or pickled; keep its result")

    def __repr__(self) -> str:
        return f"Solver({'closed' if self._is_closed else self._exchange.handle.message()})"


OUTGROWN = (
    "the Jacobian has a nonzero outside its pattern, which cannot grow {}; mark every entry that "
    "can ever be nonzero in jac_sparsity"
)


def _start(x0: ArrayLike) -> Array:
    x = vector("x0", x0).copy()
    if x.size == 0:
        raise ValueError("x0 is empty; give each variable a start")
    return x


def _renamed(options: Mapping[str, Any]) -> dict[str, Any]:
    if "method" in options:
        raise ValueError(f"method is {options['method']!r}; leave it out, or pass algorithm")
    return {SCIPY_NAMES.get(name, name): v for name, v in options.items() if v is not None}


def _with_nearest_keyword(name: str, failure: ValueError) -> ValueError:
    """What the library does not know as an option may be a misspelt keyword of this layer."""
    keywords = inspect.signature(Solver).parameters
    near = difflib.get_close_matches(name, keywords, n=1, cutoff=0.75)
    if near and str(failure).startswith("this algorithm has no"):
        return ValueError(
            f"there is no keyword or option `{name}`; the nearest keyword is `{near[0]}`"
        )
    return failure


def _exceptions(given: Any) -> tuple[type[BaseException], ...]:
    classes = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not all(isinstance(each, type) and issubclass(each, BaseException) for each in classes):
        raise TypeError(f"undefined_on is {given!r}; pass a class of exception, or a tuple of them")
    return classes


def _requests(functions: Functions | None, declared: Sequence[str]) -> list[int]:
    names = [declared] if isinstance(declared, str) else declared
    requests = functions.requests() if functions else []
    requests += [look_up("a declared request", Request, name) for name in names]
    if functions and all(request in VALUES_OF for request in requests):
        requests.append(Request.OBJECTIVE if functions.is_scalar else Request.RESIDUAL)
    return requests


def _pattern(sparsity: Any, statement: Statement) -> Pattern:
    """SciPy's jac_sparsity leaves out the constraints, whose rows are then added."""
    marks = sparsity if is_sparse(sparsity) else real("jac_sparsity", sparsity)
    if statement.constraints and marks.shape == (statement.m, statement.n):
        marks = _constraints.with_their_marks(marks, statement.constraints)
    return Pattern(matrix("jac_sparsity", marks, (statement.rows, statement.n)))
