"""Beams, multipoles and the user's own fields, against the circle's series."""
import pickle

import littoral
import numpy as np
import pytest
from conftest import error
from scipy import integrate, special

K = 4.0
POINTS = np.array([1.5 + 0.3j, -2 + 1j, 0.2 - 1.1j])


def scattered_by_circle(incident):
    """By a hard unit circle, from the incident field's values on two larger ones, as either may be a zero of J."""
    orders, angles = np.arange(-60, 61), 2 * np.pi * np.arange(256) / 256
    bessels = [special.jv(orders, K * radius) for radius in (1.2, 1.4)]
    sums = [np.fft.fft(incident(radius * np.exp(1j * angles)))[orders] / 256 for radius in (1.2, 1.4)]
    regular = (sums[0] * bessels[0] + sums[1] * bessels[1]) / (bessels[0] ** 2 + bessels[1] ** 2)
    outgoing = -regular * special.jvp(orders, K) / special.h1vp(orders, K)
    z = POINTS[:, None]
    return (special.hankel1(orders, K * abs(z)) * np.exp(1j * orders * np.angle(z))) @ outgoing


def solved(**keys):
    circle = {"shape": "circle", "boundary": "neumann"}
    return littoral.solve({"wavenumber": K, "obstacle": circle, "output": {"points": POINTS}, **keys})


def multipole(order, axis, position):
    def field(z):
        return 0.25j * special.hankel1(order, K * abs(z - position)) * np.cos(order * (np.angle(z - position) - axis))

    return field


def beam(waist, angle, focus):
    def field(z):
        def wave(turn):
            phase = K * ((z - focus) * np.exp(-1j * (angle + turn))).real
            return np.exp(1j * phase - (K * waist * np.sin(turn) / 2) ** 2) * np.cos(turn)

        scale = K * waist / (2 * np.sqrt(np.pi) * special.erf(K * waist / 2))
        return scale * integrate.quad_vec(wave, -np.pi / 2, np.pi / 2, epsabs=1e-14)[0]

    return field


@pytest.mark.parametrize("kind, order", [("dipole", 1), ("multipole", 0), ("multipole", 2), ("multipole", 7)])
def test_multipoles(kind, order):
    incident = {"type": kind, "position": (3, 1), "axis": 0.7, "order": order if kind == "multipole" else None}
    field, solution = multipole(order, 0.7, 3 + 1j), solved(incident=incident)
    assert error(solution.field(POINTS, scattered=True), scattered_by_circle(field)) < 1e-10
    assert error(solution.field(POINTS) - solution.field(POINTS, scattered=True), field(POINTS)) < 1e-13


@pytest.mark.parametrize("ground, sign", [("neumann", 1), ("dirichlet", -1)])
@pytest.mark.parametrize("order", [1, 4])
def test_a_multipole_over_a_mirror_has_an_image(ground, sign, order):
    incident = {"type": "multipole", "position": (3, 1), "axis": 0.7, "order": order}
    solution = solved(incident=incident, obstacle=[], method={"kernel": {"name": "half-plane", "ground": ground}})

    def want(z):
        return multipole(order, 0.7, 3 + 1j)(z) + sign * multipole(order, -0.7, 3 - 1j)(z)

    z = POINTS[:2]
    assert error(solution.field(z), want(z)) < 1e-13
    assert error(solution.gradient(z)[:, 1], (want(z + 1e-5j) - want(z - 1e-5j)) / 2e-5) < 1e-8


@pytest.mark.parametrize("height", [0.3, -0.3])
def test_a_dipole_at_a_substrate_is_the_limit_of_two_sources(height):
    keys = {"obstacle": [], "method": {"kernel": {"name": "substrate", "index": 1.5, "flux_ratio": 0.5}}}
    step, k = 1e-5 * np.exp(0.7j), K * (1 if height > 0 else 1.5)
    pair = [{"type": "point", "position": 1j * height + s * step, "amplitude": s / (2e-5 * k)} for s in (1, -1)]
    dipole = {"type": "dipole", "position": (0, height), "axis": 0.7}
    keys["tolerance"] = 1e-9  # as the pair cancels to five digits
    assert error(solved(incident=dipole, **keys).field(POINTS), solved(incident=pair, **keys).field(POINTS)) < 1e-8


@pytest.mark.parametrize("waist", [0.05, 0.8, 30])
def test_beams(waist):
    solution = solved(incident={"type": "beam", "waist": waist, "angle": 0.4, "focus": (-3, -1)})
    assert error(solution.field(POINTS, scattered=True), scattered_by_circle(beam(waist, 0.4, -3 - 1j))) < 1e-10
    assert solution.runs[0]["cross_section"]["scattering"] is None


def test_a_wide_beam_is_a_gaussian_at_its_focus_and_is_refracted_like_a_plane_wave():
    across = np.linspace(-10, 10, 9)
    free = solved(incident={"type": "beam", "waist": 5}, obstacle=[])
    assert error(free.field(1j * across), np.exp(-((across / 5) ** 2))) < 1e-13
    keys = {"obstacle": [], "method": {"kernel": {"name": "substrate", "index": 1.5}}}
    for angle in (-1, 0.5):
        wide = solved(incident={"type": "beam", "waist": 1e5, "angle": angle}, **keys)
        plane = solved(incident={"type": "plane", "angle": angle}, **keys)
        assert error(wide.field(POINTS), plane.field(POINTS)) < 1e-8


def evanescent(k, x, y):
    u = np.exp(1.25j * k * x - 0.75 * k * y)
    return u, 1.25j * k * u, -0.75 * k * u


def test_a_field_of_the_users_own():
    solution = solved(field=evanescent)
    want = scattered_by_circle(lambda z: evanescent(K, z.real, z.imag)[0])
    assert error(solution.field(POINTS, scattered=True), want) < 1e-10
    stored = pickle.loads(pickle.dumps(solution))
    assert stored.runs == solution.runs
    with pytest.raises(littoral.InputError, match="do not keep it"):
        stored.field(POINTS)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"field": lambda k, x, y: evanescent(2 * k, x, y)}, "Helmholtz"),
        ({"field": lambda k, x, y: (evanescent(k, x, y)[0], 0, 0)}, "gradient"),
        ({"field": lambda k, x, y: 1 / 0}, "ZeroDivisionError"),
        ({"field": evanescent, "method": {"kernel": "half-plane"}}, "what the ground reflects"),
        ({"incident": {"type": "beam", "waist": -1}}, "waist"),
        ({"incident": {"type": "plane", "waist": 1}}, "does not apply"),
        ({"incident": {"type": "multipole", "position": 3j, "order": 2}, "method": {"kernel": "substrate"}}, "dipole"),
        ({"incident": {"type": "beam", "waist": 1, "angle": 0}, "method": {"kernel": "substrate"}}, "along"),
    ],
)
def test_bad_fields_are_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        solved(**keys)
