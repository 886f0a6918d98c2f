"""Poles of varying materials, of bodies on grounds and of gratings, against series and their own spectra."""
import littoral
import numpy as np
import pytest
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jv, jvp

EV_NM = 1239.8419843320026
WIRE = {"length_unit": "nm", "polarization": "H", "resonances": {"wavelength": [385, 600], "quality": 2}}


def material(index, flux_ratio=1):
    return {"name": "penetrable", "index": index, "flux_ratio": flux_ratio}


def rod(radius, boundary, center=(0, 0)):
    return {"shape": {"name": "circle", "radius": radius}, "boundary": boundary, "center": center}


def listed(**problem):
    return np.array([pole.wavenumber for pole in littoral.resonances(**problem) for _ in pole.modes])


def drude(k):
    energy = EV_NM * k / (2 * np.pi)
    return 5 - 81 / (energy * (energy + 0.07j))


def wire(permittivity):
    return rod(60, {"name": "penetrable", "permittivity": permittivity})


def plasmon(order, guess, host=1.33):
    def determinant(k):
        n, x = np.sqrt(drude(k)) / host, 60 * host * k
        return h1vp(order, x) / hankel1(order, x) - jvp(order, n * x) / (n * jv(order, n * x))

    return host * newton(determinant, guess / host, x1=1.001 * guess / host, tol=1e-15)


def test_plasmons_in_water_by_wavelength_and_q():
    poles = littoral.resonances(**WIRE, index=1.33, obstacle=wire("drude(5, 9, 0.07)"))
    assert [pole.multiplicity for pole in poles] == [2]
    for pole in poles:
        assert pole.wavenumber == pytest.approx(plasmon(2, pole.wavenumber), rel=1e-9)
        assert pole.record["wavelength"] == pytest.approx(2 * np.pi * 1.33 / pole.wavenumber.real)


def test_a_box_may_reach_so_deep_that_a_metals_permittivity_turns_positive():
    deep = listed(
        **{**WIRE, "resonances": {"wavelength": [385, 1000], "quality": 1}},
        index=1.33,
        obstacle=wire("drude(5, 9, 0.07)"),
    )
    assert deep[-1] == pytest.approx(plasmon(2, deep[-1]), rel=1e-9)


def table_of(folder, permittivity):
    lengths = np.linspace(300, 900, 300)
    n = np.sqrt(permittivity(2 * np.pi / lengths))
    np.savetxt(folder / "metal.txt", np.transpose([lengths, n.real, n.imag]))
    return rod(60, {"name": "penetrable", "index": f"table('{folder}/metal.txt', 'nm', 'index')"})


def test_a_table_is_continued_by_a_passive_fit_whose_error_is_told(tmp_path, caplog):
    got = listed(**WIRE, index=1.33, obstacle=table_of(tmp_path, drude))
    assert got == pytest.approx(listed(**WIRE, index=1.33, obstacle=wire("drude(5, 9, 0.07)")), rel=1e-4)
    assert "passive" in caplog.text


def test_a_table_that_breaks_causality_is_refused(tmp_path):
    with pytest.raises(littoral.InputError, match="no passive model"):
        listed(**WIRE, obstacle=table_of(tmp_path, lambda k: 4 + 2 * np.sin(1500 * k) + 1e-3j))


def pole_of_spectrum(pole, observe, **problem):
    """Of a rational function through the response at real k."""
    x = np.cos(np.pi * (np.arange(16) + 0.5) / 16)
    reach = 2 * abs(pole.imag)
    y = np.array([observe(k, **problem) for k in pole.real + reach * x])
    powers = np.vander(x, 7)
    roots = np.roots(np.linalg.svd(np.hstack([powers, -y[:, None] * powers]))[2][-1, 7:].conj())
    return min(pole.real + reach * roots, key=lambda root: abs(root - pole))


def scattered(k, **problem):
    return littoral.solve(wavenumber=k, incident={"type": "plane", "angle": -1}, **problem).field([[0.1, 0.7]])[0]


SUBSTRATE = {"name": "substrate", "index": 1.5}
GROUNDS = {
    "substrate": {"method": {"kernel": SUBSTRATE}},
    "absorbing": {"method": {"kernel": {"name": "half-plane", "ground": "impedance", "admittance": 0.3 - 0.2j}}},
    "metal": {"method": {"kernel": {"name": "substrate", "index": 0.2 + 3j, "flux_ratio": (0.2 + 3j) ** -2}}},
    "guide": {"method": {"kernel": SUBSTRATE}, "layer": [{"thickness": 0.2, "index": 2.5}]},
    "varying": {"method": {"kernel": {"name": "substrate", "index": "1.5 + 0.05 * wavenumber"}}},
}


@pytest.mark.parametrize(
    "ground", ["guide", *(pytest.param(name, marks=pytest.mark.release) for name in GROUNDS if name != "guide")]
)
def test_poles_over_a_ground_are_those_of_its_spectrum(ground):
    problem = {**GROUNDS[ground], "obstacle": rod(0.5, material(3), (0, 0.65)), "tolerance": 1e-10}
    poles = listed(resonances={"re": [3, 3.6], "im": [-0.08, 0]}, **problem)
    assert len(poles) == 2
    assert abs(pole_of_spectrum(poles[0], scattered, **problem) - poles[0]) < 1e-4 * abs(poles[0].imag)


def reflected(k, bloch, **problem):
    wave = {"type": "plane", "angle": -np.arccos(bloch / k)}
    return littoral.solve(wavenumber=k, incident=wave, **problem).field([[0.1, 0.9]])[0]


def flat(height, boundary):
    return {"shape": {"name": "polyline", "vertices": [[0, height], [1, height]]}, "boundary": boundary}


@pytest.mark.parametrize(
    "obstacle, re",
    [
        (rod(0.3, material(2)), [3.5, 5]),
        pytest.param(
            [rod(0.2, material(2), (0, 0.3)), flat(0, material(2.2)), flat(-0.2, material(1.2))],
            [3, 4.4],
            marks=pytest.mark.release,
        ),
    ],
)
def test_the_poles_of_a_grating_are_those_of_its_spectrum(obstacle, re):
    problem = {"period": 1, "obstacle": obstacle, "tolerance": 1e-10}
    poles = listed(resonances={"re": re, "im": [-0.1, 0]}, bloch=0.5, **problem)
    assert len(poles) > 0
    for pole in poles:
        assert abs(pole_of_spectrum(pole, reflected, bloch=0.5, **problem) - pole) < 1e-4 * abs(pole.imag)


def test_a_flat_slab_has_its_guided_modes_folded():
    def even(k, along):
        inside, outside = np.sqrt(4 * k**2 - along**2), np.sqrt(along**2 - k**2)
        return inside * np.tan(0.15 * inside) - outside

    slab = [flat(0, material(2)), flat(-0.3, material(1))]
    got = listed(period=1, bloch=2, resonances={"re": [2.1, 4.2], "im": [-0.1, 0.1]}, obstacle=slab)
    assert got == pytest.approx([newton(even, 3, args=(2 * np.pi - 2,))], rel=1e-8)


def test_q_grows_as_the_inverse_square_towards_a_bound_state():
    poles = littoral.resonances(
        period=1, bloch=[0.002, 0.004], resonances={"re": [3.5, 5], "quality": 1e3}, obstacle=rod(0.3, material(2))
    )
    assert poles[0].quality / poles[1].quality == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize(
    "keys, cause",
    [
        ({"resonances": {"wavelength": [320, 400], "quality": 2}}, "plasmons accumulate"),
        ({"obstacle": wire("lorentz(2, 1, 2.7, 0.1)")}, "its poles accumulate"),
        ({"obstacle": wire("2 + abs(wavenumber)")}, "not analytic"),
        ({"period": 500, "bloch": 0}, "branch point at which order -?1 grazes"),
        ({"period": 200}, "bloch: it is missing"),
        ({"resonances": {"wavelength": [600, 400], "quality": 2}}, "the first less than the second"),
        ({"resonances": {"wavelength": [400, 600], "quality": 0}}, "quality"),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(littoral.InputError, match=cause):
        littoral.resonances(**{**WIRE, "obstacle": wire("drude(5, 9, 0.07)"), **keys})
