"""The numbers of a run, each with the error that the run allows it."""
from typing import Any, NamedTuple

import numpy as np

DECIBELS_PER_NEPER = 20 / np.log(10)
ABSOLUTE_MARGIN = 10  # on an absolute error, which is an estimate and no promise
IN_DECIBELS = ("points.level", "points.insertion_loss", "ports.transmission_loss")


class Measured(NamedTuple):
    values: Any
    slack: float

    def times(self, factors: Any) -> "Measured":
        return Measured(self.values * factors, self.slack * float(np.max(np.abs(factors))))

    def at(self, places: Any) -> "Measured":
        return Measured(self.values[places], self.slack)


Outputs = dict[str, Measured]


def array_of(item: Any) -> Any:
    if not isinstance(item, dict):
        return np.atleast_1d(np.array(item, float))
    if "re" in item:
        return array_of(item["re"]) + 1j * array_of(item["im"])
    return np.array([array_of(item[axis]) for axis in "xy"])


def outputs_of(run: Any, tolerance: float) -> Outputs:
    """Under the names that `absolute_errors` has."""
    names = ["far_field", "absorbed", "boundary.total", "boundary.normal_derivative", "diffraction.absorption"]
    names += [f"points.{part}{end}" for part in ("scattered", "total") for end in ("", "_gradient")]
    names += ["points.level", "points.insertion_loss"]
    names += ["forces", "power.supplied", "power.radiated", "ports.matrix", "ports.outgoing", "ports.transmission_loss"]
    names += [f"cross_section.{part}" for part in ("scattering", "extinction", "absorption", "monostatic")]
    for side in "reflected", "transmitted":
        names += [f"diffraction.{side}.amplitude", f"diffraction.{side}.efficiency"]
    outputs = {}
    for name in names:
        item = run
        for key in name.split("."):
            item = (item or {}).get(key)
        if item is None or (values := array_of(item)).size == 0:
            continue
        in_decibels = name in IN_DECIBELS
        size = DECIBELS_PER_NEPER if in_decibels else np.abs(np.nan_to_num(values)).max()
        absolute = run["absolute_errors"].get(name.replace("insertion_loss", "level"), 0)
        outputs[name] = Measured(values, max(tolerance * size, ABSOLUTE_MARGIN * absolute))
    return outputs


def excess(name: str, one: Measured, other: Measured) -> float:
    """Their difference over what both may be wrong by. A level may be null in one and rounding noise in the other."""
    if one.values.shape != other.values.shape:
        return np.inf
    if (np.isnan(one.values) != np.isnan(other.values)).any() and name not in IN_DECIBELS:
        return np.inf
    gap = np.abs(np.nan_to_num(one.values - other.values)).max(initial=0)
    return 0 if gap == 0 else float(gap / max(one.slack + other.slack, 1e-300))
