"""Finds and loads the shared library. ctypes releases the GIL during each call of it."""

import ctypes
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

FILE_NAMES = {"win32": "nonsmooth.dll", "darwin": "libnonsmooth.dylib"}


def _find() -> str:
    """The path in NONSMOOTH_LIBRARY, the wheel's own copy, or else the checkout's build."""
    if path := os.environ.get("NONSMOOTH_LIBRARY"):
        return path
    name, here = FILE_NAMES.get(sys.platform, "libnonsmooth.so"), Path(__file__).parent
    for folder in (here, here.parent.parent.parent / "target" / "release"):
        if (folder / name).exists():
            return str(folder / name)
    raise ImportError(
        f"{name} is not in {here}; install the package with pip, run `cargo build --release` in "
        "its checkout, or set NONSMOOTH_LIBRARY to the library's path"
    )


_library = ctypes.CDLL(_find())


def declare(name: str, result: type[Any] | None, *parameters: type[Any]) -> Callable[..., Any]:
    try:
        function = _library[name]
    except AttributeError:
        raise ImportError(f"{_find()} lacks {name}, so it is too old; build it again") from None
    function.restype, function.argtypes = result, parameters
    return function
