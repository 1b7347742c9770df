"""Ask and tell, over buffers whose addresses are taken once."""

from collections.abc import Sequence
from ctypes import addressof, c_double, c_int32, c_int64
from typing import Any

import numpy as np

from . import _raw
from ._arrays import Array, address, real, vector
from ._functions import VALUES_OF, Answer
from ._handles import check
from ._jacobians import matrix
from ._names import Request
from ._raw import NSO_RUNNING, nso_solver_ask, nso_solver_tell
from ._statement import Statement

#: What a wrong answer is called, where that is not the request's own name.
NAMES = {
    _raw.NSO_ASK_JACOBIAN: "the value of jac",
    _raw.NSO_ASK_SMOOTHING_JACOBIAN: "the value of smoothing_jac",
}


class Exchange:
    """A solver of the library's. An ask gives a request, or None once the run has ended."""

    def __init__(self, statement: Statement) -> None:
        self.handle, self._statement = statement.new_solver(), statement
        self.status, self.parameter = NSO_RUNNING, 0.0
        #: The point of the last ask, and the points of the last batch.
        self.x, self.points = np.empty(statement.n), np.empty((0, statement.n))
        self._room = self.points
        self._is_verbose = False
        self._request, self._parameter = c_int32(), c_double()
        self._pointer = self.handle._as_parameter_
        places = addressof(self._request), statement.n, address(self.x), addressof(self._parameter)
        self._asking = (self._pointer, *places)
        #: For each request that has come: its buffer, and that buffer's length and address.
        self._buffers: dict[int, tuple[Array, int, int | None]] = {}

    def start(self, x0: Array) -> None:
        check(_raw.nso_solver_start(self.handle, x0.size, address(x0)))
        self.status, self._is_verbose = NSO_RUNNING, self.handle.get("verbosity") > 0
        self._batch_size = int(self.handle.get("batch_size"))

    def ask(self) -> int | None:
        return self._asked(nso_solver_ask(*self._asking))

    def ask_batch(self) -> int | None:
        if len(self._room) < self._batch_size:
            self._room = np.empty((self._batch_size, self.x.size))
        pointer, request, n, _, parameter = self._asking
        count, room = c_int64(), self._room
        places = len(room), addressof(count), n, address(room), parameter
        status = _raw.nso_solver_ask_batch(pointer, request, *places)
        self.points = room[: count.value]
        return self._asked(status)

    def _asked(self, status: int) -> int | None:
        self.status = status
        try:
            if status != NSO_RUNNING:
                check(status)
                return None
        finally:
            if self._is_verbose:
                print(self.handle.take_log(), end="", flush=True)
        self.parameter = self._parameter.value
        return self._request.value

    def tell(self, request: int, answer: Answer) -> None:
        f, values, _ = answer
        buffer, length, place = self._buffers.get(request) or self._new_buffer(request)
        self._write(request, values, buffer)
        if status := nso_solver_tell(self._pointer, f, length, place):
            check(status)

    def tell_batch(self, request: int, answers: Sequence[Answer]) -> None:
        length, has_f = self.handle.shape(request)
        f, values = np.array([f for f, _, _ in answers]), np.empty((len(answers), length))
        for row, answer in zip(values, answers, strict=True):
            self._write(request, answer[1], row)
        places = address(f) if has_f else None, length, address(values)
        check(_raw.nso_solver_tell_batch(self._pointer, len(answers), *places))

    def _new_buffer(self, request: int) -> tuple[Array, int, int | None]:
        buffer = np.empty(self.handle.shape(request).length)
        return self._buffers.setdefault(request, (buffer, buffer.size, address(buffer)))

    def _write(self, request: int, values: Any, buffer: Array) -> None:
        if values is None:
            buffer.fill(np.nan)
        elif request in VALUES_OF:
            shape, pattern = (self._statement.rows, self.x.size), self._statement.pattern
            jacobian = matrix(NAMES[request], values, shape)
            if pattern is None:
                buffer.reshape(shape)[:] = real(NAMES[request], jacobian)
            else:
                buffer[:] = pattern.gather(jacobian)
        elif values.size == buffer.size:
            buffer[:] = values
        else:
            vector(f"the {Request(request).name.lower()}", values, buffer.size)
