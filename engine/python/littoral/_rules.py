"""Quadrature rules given as arrays. Each is the value of `quadrature` that hands them to a bundled plugin."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core


def _text(name: str, values: Any, rows: bool = False) -> str:
    """Numbers are parted by spaces, and rows by semicolons."""
    try:
        lists = [np.atleast_1d(row) for row in values] if rows else [np.atleast_1d(values)]
        if any(row.ndim != 1 or np.iscomplexobj(row) for row in lists):
            raise ValueError
        return "; ".join(" ".join(map(repr, row.astype(float).tolist())) for row in lists)
    except (TypeError, ValueError):
        kind = "a list of real numbers for each node" if rows else "a list of real numbers"
        raise _core.InputError(f"{name}: expected {kind}") from None


class PeriodicRule(dict[str, Any]):
    """A correction of the trapezoidal rule, with the members of the SDK's class. Its error falls like h^order."""

    def __init__(self, *, order: int, weights: ArrayLike = (1,), log_weights: ArrayLike = (), offsets: ArrayLike = (),
                 offset_weights: ArrayLike = (), dense_log_weights: ArrayLike = ()) -> None:
        lists = {"weights": weights, "log_weights": log_weights, "offsets": offsets, "offset_weights": offset_weights,
                 "dense_log_weights": dense_log_weights}
        super().__init__(name="periodic-rule", order=order)
        self.update({name: _text(name, values) for name, values in lists.items()})


class PanelWeights(dict[str, Any]):
    """A rule on the panel [-1, 1], as in the SDK's class. All but `nodes` and `weights` have a row for each target."""

    def __init__(self, *, order: int, nodes: ArrayLike, weights: ArrayLike, target_weights: ArrayLike = (),
                 log_weights: ArrayLike = (), offsets: ArrayLike = (), offset_weights: ArrayLike = (),
                 offset_log_weights: ArrayLike = ()) -> None:
        tables = {"target_weights": target_weights, "log_weights": log_weights, "offsets": offsets,
                  "offset_weights": offset_weights, "offset_log_weights": offset_log_weights}
        super().__init__(name="panel-weights", order=order)
        self.update(nodes=_text("nodes", nodes), weights=_text("weights", weights))
        self.update({name: _text(name, values, rows=True) for name, values in tables.items()})
