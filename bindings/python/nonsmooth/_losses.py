"""The keyword `loss`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from . import _names, _raw
from ._arrays import scalar
from ._handles import Handle, check, look_up


@dataclass(frozen=True)
class Loss:
    """The loss of some rows: "square", "abs", "quantile", "huber", "soft_l1" or "cauchy".

    `parameter` is the quantile, or the `f_scale` of the last three. `rows` is a slice or a range of
    adjacent rows, and all of them if left out. A lasso is `[Loss("abs", rows=slice(m, None))]`.
    """

    name: str
    parameter: float = 1.0
    rows: slice | range | None = None


Losses: TypeAlias = str | Loss | Sequence[Loss] | None


def listed(loss: Losses, f_scale: float, quantile: float | None) -> Sequence[Loss]:
    if quantile is not None and loss not in (None, "quantile"):
        raise ValueError(f"quantile is given, but loss is {loss!r}; leave one of them out")
    if quantile is not None or loss == "quantile":
        return [Loss("quantile", 0.5 if quantile is None else scalar("quantile", quantile))]
    if isinstance(loss, str):
        return [Loss(loss, scalar("f_scale", f_scale))]
    losses = () if loss is None else loss if isinstance(loss, list | tuple) else [loss]
    if not all(isinstance(each, Loss) for each in losses):
        raise TypeError(f"loss is {loss!r}; pass a name such as 'huber', a Loss, or a list of Loss")
    return losses  # type: ignore[return-value]


def state(problem: Handle, losses: Sequence[Loss], m: int) -> None:
    for loss in losses:
        # "linear" is SciPy's name.
        code = look_up("loss", _names.Loss, "square" if loss.name == "linear" else loss.name)
        rows = range(m)[loss.rows] if isinstance(loss.rows, slice) else loss.rows
        rows = range(m) if rows is None else rows
        if not isinstance(rows, range) or rows.step != 1:
            raise ValueError(f"a Loss has rows {loss.rows!r}; pass a slice of adjacent rows")
        parameter = scalar("a Loss's parameter", loss.parameter)
        check(_raw.nso_problem_set_loss(problem, rows.start, len(rows), code, parameter))
