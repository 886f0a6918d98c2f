"""Means over bands that hold fringes and narrow resonances."""
import littoral
import numpy as np
import pytest
from scipy import optimize, special

EDGES = {"third-octave": 10**0.05, "octave": 10**0.15}
IN_RADIANS = {"speed": 2 * np.pi}  # so that a frequency is its wavenumber


class Disc:
    """Of radius 1, under a plane wave along x."""

    def __init__(self, index, ratio):
        self.index, self.ratio = index, ratio

    def denominator(self, m, k):
        inner = self.ratio * self.index * special.jvp(m, self.index * k)
        return special.jv(m, self.index * k) * special.h1vp(m, k) - inner * special.hankel1(m, k)

    def field(self, k, point):
        r, angle = abs(point), np.angle(point)
        m = np.arange(int(self.index * k.max()) + 14)[:, None]
        inner = 2j / (np.pi * k) / self.denominator(m, k)
        weights = np.where(m > 0, 2, 1) * 1j**m * np.cos(m * angle)
        if r < 1:
            return (weights * inner * special.jv(m, self.index * k * r)).sum(0)
        outer = (inner * special.jv(m, self.index * k) - special.jv(m, k)) / special.hankel1(m, k)
        return (weights * outer * special.hankel1(m, k * r)).sum(0) + np.exp(1j * k * point.real)

    def poles(self, low, high):
        k = np.linspace(0.9 * low, 1.1 * high, 300)
        for m in range(1, int(self.index * high) + 2):
            size = np.abs(self.denominator(m, k) / special.hankel1(m, k))
            for start in k[1:-1][(size[1:-1] < size[:-2]) & (size[1:-1] < size[2:])]:
                yield optimize.newton(lambda z, m=m: self.denominator(m, z), start + 0j, tol=1e-14, disp=False)

    def levels(self, low, high, points):
        """On Gauss panels that are graded towards each pole."""
        steps = np.outer([-1, 1], 2.5 ** np.arange(-1, 40)).ravel()
        graded = [pole.real + max(abs(pole.imag), 1e-14) * steps for pole in self.poles(low, high)]
        ends = np.unique(np.clip(np.concatenate([np.linspace(low, high, 20), *graded]), low, high))
        nodes, weights = special.roots_sh_legendre(10)
        k, w = (ends[:-1, None] + np.outer(np.diff(ends), nodes)).ravel(), np.outer(np.diff(ends), weights).ravel()
        return [10 * np.log10(w @ np.abs(self.field(k, point)) ** 2 / (high - low)) for point in points]


def disc_error(k, index, polarization, points, tolerance, bands="third-octave"):
    """Over the tolerance."""
    solution = littoral.solve(
        frequency=k,
        bands=bands,
        tolerance=tolerance,
        polarization=polarization,
        incident={"type": "plane"},
        obstacle={"shape": "circle", "boundary": {"name": "penetrable", "index": index}},
        output={"points": [(point.real, point.imag) for point in points], "levels": True},
        **IN_RADIANS,
    )
    want = Disc(index, 1 if polarization == "E" else index**-2).levels(k / EDGES[bands], k * EDGES[bands], points)
    return np.abs(np.subtract(solution.runs[0]["points"]["level"], want)).max() / (20 / np.log(10)) / tolerance


@pytest.mark.parametrize(
    "k, index, polarization, points, tolerance, bands",
    [
        (2.62, 3.5, "H", [0.85j], 1e-2, "third-octave"),
        (4.1, 3.5, "E", [0.3 + 0.8j], 1e-3, "third-octave"),  # with Q up to 1e8
        (3, 2.5, "H", [1.05j, 30 + 4j], 1e-6, "third-octave"),
        (2, 3, "E", [-0.9 + 0j, 3j], 1e-4, "octave"),
        (3.5, 3.5, "E", [1.5j], 1e-8, "third-octave"),  # on a peak that adds little, rounding is above the tolerance
    ],
)
def test_narrow_resonances_of_a_disc_are_integrated(k, index, polarization, points, tolerance, bands):
    assert disc_error(k, index, polarization, points, tolerance, bands) < 1


def test_a_peak_that_is_too_sharp_for_the_tolerance_is_still_integrated(monkeypatch):
    def best_effort(solve=littoral.solve, **keys):
        with pytest.raises(littoral.ToleranceError, match="mean over the band.*resonance so sharp") as caught:
            solve(**keys)
        assert caught.value.solution.error_estimate < 1e-9
        return caught.value.solution

    monkeypatch.setattr(littoral, "solve", best_effort)
    assert disc_error(3, 3.5, "E", [0.8j], 1e-10) < 3


def test_fringes_behind_a_barrier_are_resolved():
    """The levels are those at a tolerance of 1e-6, by Clenshaw-Curtis rules."""
    lining = {"name": "impedance", "admittance": "miki(10000)"}
    barrier = {"name": "polygon", "vertices": [(-0.1, 0), (0.1, 0), (0.1, 3), (-0.1, 3)]}
    solution = littoral.solve(
        frequency=2511.8864315096,
        bands="third-octave",
        speed=343,
        tolerance=1e-3,
        incident={"type": "point", "position": (-5, 0.5)},
        obstacle={"shape": barrier, "boundary": ["neumann", "neumann", "neumann", lining]},
        method={"kernel": {"name": "half-plane", "ground": "impedance", "admittance": "miki(200000)"}},
        output={"points": [(10, 1.5), (20, 1.5), (50, 4)], "levels": True},
    )
    assert solution.runs[0]["points"]["level"] == pytest.approx([-67.8667798, -70.0768737, -70.0950205], abs=0.0087)


def test_each_angle_of_a_grating_has_the_fringes_of_its_slab():
    index, depth, angles = 6, 1.5, np.array([-1.3, -0.7])
    line = {"name": "polyline", "vertices": [(0, 0), (0.3, 0)]}
    solution = littoral.solve(
        frequency=2,
        bands="third-octave",
        period=0.3,
        tolerance=1e-5,
        incident={"type": "plane", "angle": list(angles)},
        obstacle=[
            {"shape": line, "boundary": {"name": "penetrable", "index": index}},
            {"shape": line, "center": (0, -depth), "boundary": {"name": "penetrable", "index": 1}},
        ],
        output={"points": [(7, -3)], "levels": True},
        **IN_RADIANS,
    )
    nodes, weights = special.roots_legendre(400)
    k = 2 * np.interp(nodes, [-1, 1], [10**-0.05, 10**0.05])
    for angle, one in zip(angles, solution.runs):
        inside, outside = np.sqrt(index**2 - np.cos(angle) ** 2), -np.sin(angle)
        airy = 1 / (1 + ((inside / outside - outside / inside) / 2 * np.sin(k * inside * depth)) ** 2)
        assert one["points"]["level"] == pytest.approx([10 * np.log10(weights @ airy / 2)], abs=8.7e-5)


def test_a_room_without_loss_has_no_mean_over_an_eigenvalue():
    keys = {"bands": "third-octave", "tolerance": 1e-4, "incident": {"type": "point", "position": (0.2, 0.1)}}
    keys |= {"obstacle": {"shape": "circle", "enclosure": True}, "output": {"points": [(0, 0.5)], "levels": True}}
    assert littoral.solve(frequency=3, **keys, **IN_RADIANS).error_estimate < 1e-4
    with pytest.raises(littoral.ToleranceError, match="resonance at 2.4048.* has no loss"):
        littoral.solve(frequency=2.5, **keys, **IN_RADIANS)


def test_points_with_no_level_do_not_disturb_the_others():
    keys = {"frequency": 3, "bands": "octave", "tolerance": 1e-5, "incident": {"type": "point", "position": (-2, 1)}}
    keys |= {"obstacle": {"shape": "circle", "center": (0, 2)}, **IN_RADIANS}
    keys["method"] = {"kernel": {"name": "half-plane", "ground": "dirichlet"}}
    alone, among = (
        littoral.solve(output={"points": points, "levels": True}, **keys).runs[0]["points"]["level"]
        for points in ([(3, 1)], [(3, 1), (0, 2), (-2, 1), (1, 0)])
    )
    assert among[0] == pytest.approx(alone[0], abs=1e-4)
    assert among[1:3] == [None, None]
    assert among[3] is None or among[3] < -200


def test_a_source_that_is_hidden_in_a_solid_has_no_level():
    keys = {"obstacle": {"shape": "drop"}, "incident": {"type": "point", "position": (1, 0)}, **IN_RADIANS}
    solution = littoral.solve(frequency=1, bands="octave", output={"points": [(3, 1)], "levels": True}, **keys)
    assert solution.runs[0]["points"]["level"] == [None]
