"""Times Littoral beside the short programs that a user might write instead, and prints the seconds as JSON.

They have no error estimate. Each is given the least size at which it meets the tolerance, and the search is not timed.
"""
import json
import timeit
import tomllib
from functools import partial
from typing import Any, Callable

import littoral
import numpy as np
from jobs import jobs
from numpy.typing import NDArray
from scipy import linalg, special

Values = NDArray[np.complex128]
Baseline = Callable[[float, int], Values]

ANGLE = 0.4
DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)
MOST_SIZES = 200


def kress(k: float, n: int) -> Values:
    """The soft kite's far field on 2n nodes, by the combined field equation with Kress's product rule."""
    t = np.pi * np.arange(2 * n) / n
    z = np.cos(t) + 0.65 * np.cos(2 * t) - 0.65 + 1.5j * np.sin(t)
    dz = -np.sin(t) - 1.3 * np.sin(2 * t) + 1.5j * np.cos(t)
    ddz = -np.cos(t) - 2.6 * np.cos(2 * t) - 1.5j * np.sin(t)
    speed, normal = abs(dz), -1j * dz
    weights = np.fft.irfft(np.r_[0, -2 * np.pi / np.arange(1, n + 1)])
    excess = np.r_[0, weights[1:] - np.pi / n * np.log(4 * np.sin(t[1:] / 2) ** 2)] / (-2 * np.pi)

    i, j = np.triu_indices(2 * n, 1)  # the Bessel functions are symmetric
    chord = z[i] - z[j]
    kr = k * abs(chord)
    regular = excess[j - i] + 0.5j * np.pi / n
    single = -1j * k * (regular * special.j0(kr) - np.pi / (2 * n) * special.y0(kr))
    double = k * k / kr * (regular * special.j1(kr) - np.pi / (2 * n) * special.y1(kr))
    matrix = np.empty((2 * n, 2 * n), complex)
    matrix[i, j] = single * speed[j] + double * (chord * normal[j].conj()).real
    matrix[j, i] = single * speed[i] - double * (chord * normal[i].conj()).real
    limit = 0.5j - (np.euler_gamma + np.log(k * speed / 2)) / np.pi
    curvature = (ddz * normal.conj()).real / (2 * n * speed**2)
    np.fill_diagonal(matrix, 1 + curvature - 1j * k * speed * (np.pi / n * limit - weights[0] / (2 * np.pi)))

    incident = np.exp(1j * k * (z * np.exp(-1j * ANGLE)).real)
    density = linalg.solve(matrix, -2 * incident, overwrite_a=True, check_finite=False)
    towards = DIRECTIONS.conj()[:, None]
    kernel = k * ((towards * normal).real + speed) * np.exp(-1j * k * (towards * z).real)
    return np.asarray(kernel @ density * np.pi / n / np.sqrt(8j * np.pi * k))


def multipoles(k: float, order: int) -> Values:
    """The far field of the crystal's rods, by Graf's addition theorem."""
    centres, x, index = (np.arange(8)[:, None] + 1j * np.arange(8)).ravel(), 0.2 * k, 3
    m = np.arange(-order, order + 1)
    inside = index * special.jvp(m, index * x) / special.jv(m, index * x)
    response = (inside * special.jv(m, x) - special.jvp(m, x)) / (special.h1vp(m, x) - inside * special.hankel1(m, x))

    chord = centres[:, None] - centres + np.eye(len(centres))
    kr, turn = k * abs(chord), chord / abs(chord)
    hankel = [special.j0(kr) + 1j * special.y0(kr), special.j1(kr) + 1j * special.y1(kr)]
    for n in range(1, 2 * order):
        hankel.append(2 * n / kr * hankel[n] - hankel[n - 1])
    waves = np.array([hankel[abs(n)] * (turn if n > 0 else -turn) ** n for n in range(-2 * order, 2 * order + 1)])
    waves *= 1 - np.eye(len(centres))
    size = len(m) * len(centres)
    coupling = response[:, None, None, None] * waves[m - m[:, None] + 2 * order]
    matrix = np.eye(size) - coupling.transpose(0, 2, 1, 3).reshape(size, size)

    heading = np.exp(-1j * ANGLE)
    incident = np.outer(response * (1j * heading) ** m, np.exp(1j * k * (centres * heading).real))
    sent = np.linalg.solve(matrix, incident.ravel()).reshape(incident.shape)
    phases = np.exp(-1j * k * np.outer(DIRECTIONS.conj(), centres).real)
    return np.asarray(((-1j * DIRECTIONS[:, None]) ** m @ sent * phases).sum(axis=1) * np.sqrt(2 / (1j * np.pi * k)))


def fourier_modal(k: float, order: int) -> Values:
    """The bars' reflected and transmitted orders, with Li's rule for products of Fourier series."""
    period, fill, height, bar, glass = 0.9, 0.4 / 0.9, 0.5, 2.0**2, 1.5**2
    along = k * np.cos(-1.3) + 2 * np.pi / period * np.arange(-order, order + 1)
    above, below = (np.sqrt(permittivity * k * k - along**2 + 0j) for permittivity in (1, glass))
    n = np.arange(len(along))
    step, one = linalg.toeplitz(fill * np.sinc(fill * n)), np.eye(len(n))  # about a bar's middle, where it is real
    inverse = one + (1 / bar - 1) * step
    stiffness = k * k * one - along[:, None] * np.linalg.solve(one + (bar - 1) * step, np.diag(along))
    squares, modes = linalg.eigh(stiffness, inverse, check_finite=False)
    across = np.sqrt(squares + 0j)
    flux, transit = inverse @ modes * across, np.exp(1j * across * height)

    top, bottom = above[:, None] * modes, below[:, None] / glass * modes
    matrix = np.block([[top + flux, (top - flux) * transit], [(bottom - flux) * transit, bottom + flux]])
    shift = np.exp(0.5j * along * fill * period)
    incident = one[order] * shift * np.exp(-1j * above[order] * height)
    down, up = np.linalg.solve(matrix, np.r_[2 * above * incident, 0 * n]).reshape(2, -1)
    reflected = (modes @ (down + transit * up) - incident) / shift * np.exp(-1j * above.real * height)
    transmitted = modes @ (transit * down + up) / shift
    return np.asarray(np.r_[reflected[above.imag == 0], transmitted[below.imag == 0]])


def result(run: Any) -> Values:
    orders = run.get("diffraction", {})
    parts = [orders[way]["amplitude"] for way in ("reflected", "transmitted")] if orders else [run["far_field"]]
    return np.concatenate([np.array(part["re"]) + 1j * np.array(part["im"]) for part in parts])


def least_size(baseline: Baseline, k: float, truth: Values, tolerance: float) -> int:
    size = 1
    for _ in range(MOST_SIZES):
        found = baseline(k, size)
        if found.shape == truth.shape and abs(found - truth).max() <= tolerance * abs(truth).max():
            return size
        size += 1 + size // 25
    raise RuntimeError(f"{baseline.__name__} does not reach {tolerance} at k = {k}")


def least_seconds(call: Callable[[], object]) -> float:
    once = timeit.timeit(call, number=1)
    return min(timeit.repeat(call, number=1, repeat=3 + int(0.5 / once)))


def race(baseline: Baseline, job: str, k: float, tolerance: float) -> dict[str, float]:
    keys = tomllib.loads(jobs()[job]) | {"wavenumber": k, "tolerance": tolerance}
    keys.pop("wavelength", None)
    if job == "small":
        keys["incident"] = {"type": "plane", "angle": ANGLE}
    truth = result(littoral.solve(keys, tolerance=tolerance / 100).runs[0])
    size = least_size(baseline, k, truth, tolerance)
    theirs = least_seconds(partial(baseline, k, size))
    ours = least_seconds(partial(littoral.solve, keys, threads=1))
    return {"size": size, "theirs": theirs, "ours": ours}


def main() -> None:
    races = {f"Kress / kite, k = {k}": race(kress, "small", k, 1e-10) for k in (4, 64)}
    races["multipoles / rods, k = 2"] = race(multipoles, "crystal", 2, 1e-6)
    for tolerance in (1e-5, 1e-3):
        races[f"Fourier modal / bars, {tolerance:.0e}"] = race(fourier_modal, "bars", 2 * np.pi / 0.633, tolerance)
    print(json.dumps(races))


if __name__ == "__main__":
    main()
