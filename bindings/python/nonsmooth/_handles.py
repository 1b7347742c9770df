"""The library's handles, and its errors as Python's exceptions."""

from collections.abc import Callable
from ctypes import byref, c_double, c_int32, c_int64, c_void_p
from enum import IntEnum
from numbers import Real
from typing import NamedTuple, TypeVar

import numpy as np

from . import _raw
from ._arrays import Array, address
from ._names import WORDS, Status

Member = TypeVar("Member", bound=IntEnum)

#: Any other error is a ValueError.
EXCEPTIONS: dict[int, type[Exception]] = {
    Status.ERROR_STATE: RuntimeError,
    Status.ERROR_INTERNAL: RuntimeError,
    Status.ERROR_MEMORY: MemoryError,
    Status.ERROR_FILE: OSError,
}


def check(status: int) -> int:
    if status < 0:
        text = _raw.nso_last_error_worded(0, WORDS).decode(errors="replace")
        raise EXCEPTIONS.get(status, ValueError)(text)
    return status


def look_up(what: str, family: type[Member], name: object) -> Member:
    """The member that a user has named, such as "direct_search"."""
    if isinstance(name, str):
        found = family.__members__.get(name.upper().replace("-", "_"))
        if found is not None:
            return found
    known = ", ".join(repr(member.name.lower()) for member in family)
    raise ValueError(f"{what} is {name!r}; pass one of {known}")


def encoded(what: str, text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{what} is {text!r}; leave out the null character")
    return text.encode()


class Shape(NamedTuple):
    """What answers a request."""

    length: int
    has_f: bool


class Handle:
    """A problem or a solver, which is freed with this object. It passes for its pointer."""

    def __init__(
        self, make: Callable[..., int], free: Callable[..., None], *inputs: object
    ) -> None:
        self._as_parameter_, self._free = c_void_p(), free
        check(make(*inputs, byref(self._as_parameter_)))

    def free(self) -> None:
        pointer, self._as_parameter_.value = self._as_parameter_.value, None
        self._free(pointer)

    __del__ = free


class SolverHandle(Handle):
    def __init__(self, problem: Handle, algorithm: int) -> None:
        super().__init__(_raw.nso_solver_new, _raw.nso_solver_free, problem, algorithm)

    def set(self, name: str, value: object) -> None:
        key = encoded("an option's name", name)
        if isinstance(value, str):
            check(_raw.nso_solver_set_text(self, key, encoded(f"option `{name}`", value)))
        elif isinstance(value, (float, int, Real, np.bool_)):
            check(_raw.nso_solver_set_number(self, key, float(value)))
        else:
            # A misspelt name is the likelier fault.
            if name != "preset":
                self.get(name)
            raise TypeError(f"option `{name}` is {value!r}; pass one real number, or text")

    def get(self, name: str) -> float:
        value = c_double()
        check(_raw.nso_solver_get(self, name.encode(), byref(value)))
        return value.value

    def read(self, function: Callable[..., int], length: int) -> Array:
        """Calls one of the functions that copy out a vector."""
        values = np.empty(length)
        check(function(self, length, address(values)))
        return values

    def solution(self, n: int) -> Array:
        x = np.empty(n)
        check(_raw.nso_solver_solution(self, n, address(x), None))
        return x

    def shape(self, request: int) -> Shape:
        length, has_f, blank = c_int64(), c_int32(), c_double()
        check(
            _raw.nso_solver_request_shape(self, request, byref(length), byref(has_f), byref(blank))
        )
        return Shape(length.value, bool(has_f.value))

    def message(self) -> str:
        return _raw.nso_solver_message_worded(self, 0, WORDS).decode(errors="replace")

    def take_log(self) -> str:
        return _raw.nso_solver_take_log(self, 0, WORDS).decode(errors="replace")
