"""Gets answers from the user's functions, here or on workers, and wastes none of their calls."""

from typing import Any

import numpy as np

from ._arrays import Array, is_sparse
from ._functions import JACOBIAN_OF, VALUES_OF, Answer, Functions, detached
from ._jacobians import Pattern, matrix
from ._raw import NSO_ASK_OBJECTIVE, NSO_ASK_RESIDUAL, NSO_ASK_SMOOTHING_JACOBIAN
from ._statement import Statement
from ._workers import Workers

#: A method may try another point, and then turn back for the Jacobian at the one before.
BATCHES_KEPT = 2


class Evaluator:
    def __init__(self, functions: Functions, workers: Any, vectorized: bool) -> None:
        if vectorized and (workers is not None or functions.jac is True):
            raise ValueError("vectorized cannot go with workers, or with jac=True; leave one out")
        self.functions, self._is_vectorized = functions, vectorized
        self.workers = None if workers is None or is_one(workers) else Workers(workers)
        self.takes_batches = vectorized or self.workers is not None
        #: Answers that came before their requests, by request, parameter and point.
        self._early: dict[tuple[int, float, bytes], Answer] = {}
        self._most_kept = BATCHES_KEPT + 1

    def batch_size(self) -> int:
        """One vectorized call should hold a point and its differences."""
        return self.workers.count if self.workers else self.functions.n + 1

    def rest(self, wait: bool = True) -> None:
        """Ends any processes of its own. They start again if more is asked."""
        if self.workers:
            self.workers.close(wait)

    def forget(self) -> None:
        self._early.clear()

    def keep(self, request: int, parameter: float, x: Array, answer: Answer) -> None:
        self._early[request, parameter, x.tobytes()] = detached((answer[0], answer[1], None))
        if len(self._early) > self._most_kept:
            del self._early[next(iter(self._early))]

    def one(self, request: int, parameter: float, x: Array) -> Answer:
        if self._early and (answer := self._early.pop((request, parameter, x.tobytes()), None)):
            return answer
        answer = self.functions(request, parameter, x.copy())
        if answer[2] is not None:
            self._keep_jacobian(request, parameter, x, answer)
        return answer

    def many(self, request: int, parameter: float, points: Array) -> list[Answer]:
        if self._is_vectorized and request in (NSO_ASK_RESIDUAL, NSO_ASK_OBJECTIVE):
            workers = None
        elif (workers := self.workers) is None:
            return [detached(self.one(request, parameter, x)) for x in points]
        self._most_kept = max(self._most_kept, BATCHES_KEPT * len(points))
        early = [self._early.pop((request, parameter, x.tobytes()), None) for x in points]
        wanted = points[[answer is None for answer in early]]
        answers: list[Answer] = []
        if len(wanted) > 0 and workers is None:
            answers = self.functions.at_columns(request, wanted)
        elif len(wanted) > 0 and workers is not None:
            answers = workers.evaluate(self.functions, request, parameter, wanted)
        for x, answer in zip(wanted, answers, strict=True):
            if answer[2] is not None:
                self._keep_jacobian(request, parameter, x, answer)
        fresh = iter(answers)
        return [answer or next(fresh) for answer in early]

    def _keep_jacobian(self, request: int, parameter: float, x: Array, answer: Answer) -> None:
        self.keep(JACOBIAN_OF[request], parameter, x, (0.0, answer[2], None))

    def learn(
        self, statement: Statement, x: Array, m: int | None, has_primal: bool, finds_pattern: bool
    ) -> None:
        """Fills in the sizes and the pattern, from answers that the run's first requests reuse."""
        functions, requests = self.functions, self.functions.requests()
        for each in statement.constraints:
            each.size = each.values(x).size
        statement.sizes = [each.size or 0 for each in statement.constraints]
        resumed_m, was_sparse = statement.journal_sizes()
        functions.m = m = resumed_m or None if m is None else m
        if m is None or has_primal:
            values = self._first(requests[0], 0.0, x)
            statement.primal = values.size - statement.n if has_primal else statement.primal
            functions.m = m = values.size - sum(statement.sizes) if m is None else m
        statement.m = m
        if not finds_pattern or (resumed_m and not was_sparse):
            return
        for request in (request for request in requests if request in VALUES_OF):
            # At mu = 0, a smoothing's derivative may divide by zero.
            jacobian = self._first(request, float(request == NSO_ASK_SMOOTHING_JACOBIAN), x)
            if is_sparse(jacobian) and not (functions.is_scalar and not statement.constraints):
                shape = statement.rows, statement.n
                statement.pattern = Pattern(matrix("the value of jac", jacobian, shape))

    def _first(self, request: int, parameter: float, x: Array) -> Any:
        if self.takes_batches:
            (answer,) = self.many(request, parameter, x[np.newaxis])
        else:
            answer = self.one(request, parameter, x)
        if answer[1] is None:
            raise ValueError("a function is undefined at the starting point; start elsewhere")
        self.keep(request, parameter, x, answer)
        return answer[1]


def is_one(workers: object) -> bool:
    """As in SciPy, one worker means this process."""
    return type(workers) is int and workers == 1
