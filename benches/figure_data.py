"""Keeps the data of a benchmark's plot beside the manual."""

from collections.abc import Iterable
from pathlib import Path


def write_curves(name: str, points: Iterable[tuple[str, float, float]]) -> None:
    """Each point is a solver's name, x and y."""
    path = Path("docs/figures/data") / f"{name}.csv"
    path.parent.mkdir(exist_ok=True)
    lines = [f"{solver},{x:g},{y:.3g}\n" for solver, x, y in points]
    path.write_text("".join(["solver,x,y\n", *lines]))
