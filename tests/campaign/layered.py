"""Fields over flat grounds, by Sommerfeld's integrals in extended precision on a path close to the real axis."""
from typing import Any, Callable

import numpy as np
from cylinders import PI, hankels
from series import wide

Point = tuple[float, float]
Stratum = tuple[float, complex, complex]  # its thickness, which is 0 for a half-space, its index and its flux ratio
ORDER = 20


def _gauss() -> tuple[Any, Any]:
    nodes = np.cos(PI * (np.arange(ORDER) + 0.75) / (ORDER + 0.5))
    for _ in range(6):  # Newton's method
        before, value = np.ones_like(nodes), nodes
        for n in range(2, ORDER + 1):
            before, value = value, ((2 * n - 1) * nodes * value - (n - 1) * before) / n
        slope = ORDER * (before - nodes * value) / (1 - nodes**2)
        nodes = nodes - value / slope
    return (1 + nodes) / 2, 1 / ((1 - nodes**2) * slope**2)


def _vertical(k: Any, along: Any) -> Any:
    root = np.sqrt(k * k - along * along)
    return np.where(root.imag < 0, -root, root)


def _over_waves(weight: Callable[[Any], Any], x: Any, height: Any, first: float, last: float) -> Any:
    """The integral over all l of an even weight times exp(ilx). Its singularities lie between the last two."""
    nodes, weights = _gauss()
    dip = min(first / 4, 1 / float(abs(x) + height))
    corners = [wide(z) for z in (0, dip - dip * 1j, 2 * last - dip * 1j, 2 * last, 3 * last + 45 / height)]
    total = wide(0)
    for a, b, panel in zip(corners, corners[1:], (dip, dip, dip, min(last, 8 / (abs(x) + height)))):
        count = int(abs(b - a) / panel) + 1
        along = a + (b - a) / count * (np.arange(count)[:, None] + nodes)
        total += 2 * (b - a) / count * (weight(along) * np.cos(along * x) * weights).sum()
    return total


def free(k: Any, target: Point, source: Point) -> Any:
    return 0.25j * hankels(wide(k) * abs(wide(complex(*target)) - complex(*source)), 1)[0, 0]


def over_impedance(k: float, admittance: complex, target: Point, source: Point) -> complex:
    x, height, kappa = np.longdouble(target[0]) - source[0], np.longdouble(target[1]) + source[1], wide(k) * admittance

    def weight(along: Any) -> Any:
        up = _vertical(wide(k), along)
        return 1j / (4 * PI * up) * (up - kappa) / (up + kappa) * np.exp(1j * up * height)

    return complex(free(k, target, source) + _over_waves(weight, x, height, k, k * (1 + abs(admittance))))


def over_substrate(k: float, index: complex, flux_ratio: complex, target: Point, source: Point) -> complex:
    own, other = (wide(k), wide(k) * index) if source[1] >= 0 else (wide(k) * index, wide(k))
    ratio = wide(flux_ratio) if source[1] >= 0 else 1 / wide(flux_ratio)
    same_side = (target[1] >= 0) == (source[1] >= 0)
    x, a, b = np.longdouble(target[0]) - source[0], abs(target[1]), abs(source[1])

    def weight(along: Any) -> Any:
        here, there = _vertical(own, along), _vertical(other, along)
        reflection = (here - ratio * there) / (here + ratio * there)
        arrival = reflection * np.exp(1j * here * a) if same_side else (1 + reflection) * np.exp(1j * there * a)
        return 1j / (4 * PI * here) * np.exp(1j * here * b) * arrival

    pole = 0 if flux_ratio == 1 else abs((1 - (flux_ratio * index) ** 2) / (1 - flux_ratio**2)) ** 0.5
    reflected = _over_waves(weight, x, a + b, k * min(1, abs(index)), k * max(1, abs(index), pole))
    return complex(reflected + (free(own, target, source) if same_side else 0))


def over_stack(k: float, media: list[Stratum], wall: complex | None, target: Point, source: Point) -> complex:
    """From the two solutions that only leave. The first medium is the background, and the two heights must differ."""
    faces = -np.cumsum([np.longdouble(0), *(thickness for thickness, _, _ in media[1:])])

    def leaving(along: Any, y: float, upwards: bool) -> tuple[Any, Any]:
        order = list(range(len(media)))[:: 1 if upwards else -1]
        if upwards or wall is None:
            _, index, ratio = media[order[0]]
            at, value = faces[0 if upwards else -2], np.ones_like(along)
            flux = (1j if upwards else -1j) * ratio * _vertical(wide(k) * index, along)
        else:
            at, value, flux = faces[-1], 1 + 0 * along, -1j * k * wall * media[-1][2] + 0 * along
        for j in order:
            last = j == min(int(np.sum(faces > y)), len(media) - 1)
            end = y if last else faces[j if upwards else j - 1]
            across, ratio = _vertical(wide(k) * media[j][1], along), media[j][2]
            if last and j == order[0] and (upwards or wall is None):
                phase = np.exp(1j * across * abs(y - at))
                return value * phase, flux * phase
            cos, sin = np.cos(across * (end - at)), np.sin(across * (end - at))
            value, flux, at = (
                cos * value + sin * flux / (ratio * across),
                cos * flux - ratio * across * sin * value,
                end,
            )
            if last:
                break
        return value, flux

    low, high = sorted((target[1], source[1]))

    def weight(along: Any) -> Any:
        (up, up_flux), (down, down_flux) = leaving(along, 0, True), leaving(along, 0, False)
        return leaving(along, high, True)[0] * leaving(along, low, False)[0] / (down_flux * up - up_flux * down)

    sizes = [abs(index) for _, index, _ in media]
    home = media[min(int(np.sum(faces > source[1])), len(media) - 1)][2]
    x = np.longdouble(target[0]) - source[0]
    return complex(home / (2 * PI) * _over_waves(weight, x, high - low, k * min(sizes), 2 * k * max(sizes)))
