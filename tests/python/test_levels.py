"""Spectra, sources that add in power, totals, maps, the reference scene, and pulses."""
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import error
from scipy.integrate import quad
from scipy.special import hankel1

AIR = {"speed": 343, "length_unit": "m"}
LANES = [{"type": "point", "position": [-3, 0.3]}, {"type": "point", "position": [-2, 0.5]}]
BARRIER = {"shape": {"name": "polyline", "vertices": [[0, 0], [0, "height"]]}, "boundary": "rigid"}
GRASS = {
    "shape": {"name": "polyline", "vertices": [[0, 0], [3, 0]]},
    "boundary": {"name": "impedance", "admittance": 0.4},
}
ROAD = {**AIR, "method": {"kernel": "half-plane"}, "tolerance": 1e-4}
MAP = {"x": [1, 3], "y": [0.5, 1.5], "size": [3, 2]}
ON_MAP = [[x, y] for y in (0.5, 1.5) for x in (1, 2, 3)]


def levels(solution, key="level"):
    return np.array([run["points"][key] for run in solution.runs])


def added(decibels, axis=0):
    return 10 * np.log10(np.sum(10 ** (np.asarray(decibels) / 10), axis=axis))


def test_a_spectrum_is_the_level_at_a_metre_and_is_weighted():
    thirds = {100: 60, 125: 61, 160: 62, 200: 63, 250: 64, 315: 65, 400: 70, 500: 66, 630: 60}
    Path("s.csv").write_text("f, L\nkHz, dB\n" + "".join(f"{f / 1000:.4f}, {level}\n" for f, level in thirds.items()))
    keys = {
        **AIR,
        "incident": {"type": "point", "position": [0, 0], "spectrum": "s.csv"},
        "tolerance": 1e-6,
        "output": {"points": [[1000, 0]], "levels": True, "weighting": "A"},
    }
    solution = littoral.solve(keys, frequency={"from": 125, "to": 500}, bands="octave")
    octaves = added(np.reshape(list(thirds.values()), (3, 3)), 1) - 30
    assert levels(solution)[:, 0] == pytest.approx(octaves, abs=1e-5)
    weighted = [total["level"][0] for total in solution.totals]
    assert weighted[:3] - octaves == pytest.approx([-16.1, -8.6, -3.2], abs=0.05)  # as IEC 61672-1 tabulates them
    assert weighted[3] == pytest.approx(added(weighted[:3]))
    assert levels(littoral.solve(keys, frequency=np.sqrt(400 * 500)))[0, 0] == pytest.approx(38, abs=1e-5)
    for bad in ({"frequency": 1000, "bands": "octave"}, {"frequency": 80, "bands": "third-octave"}, {"frequency": 640}):
        with pytest.raises(littoral.InputError, match=r"incident\[1\].spectrum: .*do not cover"):
            littoral.solve(keys, **bad)
    Path("s.csv").write_text("f (Hz), L in dB(A)\n100, 60.5\n200, 70.5")
    with pytest.raises(littoral.InputError, match="weighted twice"):
        littoral.solve(keys, frequency=150)


@pytest.mark.parametrize("bands", [None, "third-octave"])
def test_sources_add_in_power_against_a_reference(bands):
    keys = {**ROAD, "frequency": [200, 250], "bands": bands}
    at = {"output": {"points": ON_MAP, "levels": True}}
    solution = littoral.solve(
        keys,
        coherent=False,
        incident=LANES,
        variables={"height": [1, 1.4]},
        obstacle=[BARRIER, {**GRASS, "reference": True}],
        output={**at["output"], "map": MAP},
    )
    assert [run["source"] for run in solution.runs] == [1, 2] * 4
    bare = np.array([levels(littoral.solve(keys, incident=lane, obstacle=GRASS, **at)) for lane in LANES])
    screened = np.array(
        [
            levels(littoral.solve(keys, incident=lane, variables={"height": 1.4}, obstacle=[BARRIER, GRASS], **at))
            for lane in LANES
        ]
    )
    assert levels(solution, "insertion_loss")[5] == pytest.approx(bare[1, 0] - screened[1, 0], abs=3e-3)
    total = solution.totals[-1]
    assert total["variables"] == {"height": 1.4} and total["frequency"] is None
    for place in (total, total["map"]):
        assert place["level"] == pytest.approx(added(screened, (0, 1)), abs=2e-3)
        assert place["insertion_loss"] == pytest.approx(added(bare, (0, 1)) - added(screened, (0, 1)), abs=3e-3)
    solution.save("road.npz")
    assert littoral.load("road.npz").totals == solution.totals


def test_driven_obstacles_add_in_power_too():
    def machine(x, value):
        return {
            "shape": "circle",
            "center": [x, 0],
            "boundary": {"name": "rigid", **({"value": value} if value else {})},
        }

    keys = {
        "wavenumber": 2,
        "output": {"points": [[0, 3]], "levels": True, "power": True, "far_field": 4, "far_field_sources": True},
    }
    source = {"type": "point", "position": [0, -2]}
    together = littoral.solve(keys, coherent=False, incident=source, obstacle=[machine(-2, 1), machine(2, "nx")])
    apart = [
        littoral.solve(keys, incident=incident, obstacle=[machine(-2, one), machine(2, other)])
        for incident, one, other in ((source, 0, 0), (None, 1, 0), (None, 0, "nx"))
    ]
    for own, alone in zip(together, apart, strict=True):
        assert error(own.far_field([0.3, 2]), alone.far_field([0.3, 2])) < 1e-9
        assert own.runs[0]["power"] == pytest.approx(alone.runs[0]["power"], rel=1e-9)
    assert together.totals[0]["level"] == pytest.approx(added([levels(alone)[0] for alone in apart]))
    with pytest.raises(littoral.InputError, match=r"obstacle\[1\].reference"):
        littoral.solve(keys, obstacle=[machine(-2, 1), {**machine(2, 0), "reference": True}])


def ricker(t, frequency):
    return (1 - 2 * (np.pi * frequency * t) ** 2) * np.exp(-((np.pi * frequency * t) ** 2))


def line_source(t, delay, frequency):
    """The pulse convolved with 1 / (2 pi sqrt(t^2 - delay^2)), where t = delay cosh s."""
    lead = 2.2 / frequency
    ends = np.arccosh(np.maximum([(t - lead) / delay, (t + lead) / delay], 1))
    return quad(lambda s: ricker(t - delay * np.cosh(s), frequency), *ends, epsabs=1e-12)[0] / (2 * np.pi)


def test_a_pulse_in_a_room_is_the_sum_of_its_images():
    room = {"shape": {"name": "rectangle", "width": 2, "height": 1.4}, "boundary": "rigid", "enclosure": True}
    (signal,) = littoral.solve(
        AIR,
        pulse={"frequency": 200, "duration": "16 ms", "step": "0.5 ms"},
        tolerance=1e-4,
        obstacle=room,
        incident={"type": "point", "position": [-0.5, 0.2]},
        output={"points": [[0.6, -0.3]]},
    ).signals
    delays = [
        np.hypot(2 * i - 0.5 * (-1) ** i - 0.6, 1.4 * j + 0.2 * (-1) ** j + 0.3) / 343
        for i in range(-6, 7)
        for j in range(-8, 9)
    ]
    exact = [sum(line_source(t, delay, 200) for delay in delays) for t in signal["time"]]
    assert error(np.array(signal["value"][0]), np.array(exact)) < signal["error_estimate"] < 1e-4


def test_a_pulse_arrives_round_a_screen_and_no_sooner():
    screen = {
        "shape": {"name": "polyline", "vertices": [[0, -2], [0, 1]]},
        "boundary": {"name": "impedance", "admittance": "0.3 - 0.05i*wavenumber"},
    }
    (signal,) = littoral.solve(
        speed=1,
        pulse={"frequency": 1.5, "duration": 4},
        tolerance=1e-4,
        obstacle=screen,
        incident={"type": "point", "position": [-0.7, 0]},
        output={"points": [[0.5, 0]]},
    ).signals
    t, u = np.array(signal["time"]), np.abs(signal["value"][0])
    arrival = np.hypot(0.7, 1) + np.hypot(0.5, 1)
    assert abs(t[u.argmax()] - arrival) < 0.15 and u[t < arrival - 0.9].max() < 1e-4 * u.max()


@pytest.mark.parametrize(
    "shape, exact",
    [
        ("ricker", lambda t: ricker(t, 2)),
        ("burst", lambda t: np.cos(4 * np.pi * t) * np.exp(-((t / 0.75) ** 2))),
        ("impulse", lambda t: 6 * np.sinc(6 * t) * np.exp(-(t**2))),
    ],
)
@pytest.mark.parametrize("tolerance", [1e-3, 1e-10])
def test_a_plane_pulse_keeps_its_shape(shape, exact, tolerance):
    (signal,) = littoral.solve(
        speed=2,
        pulse={"shape": shape, "frequency": 2, "duration": 5},
        tolerance=tolerance,
        incident={"type": "plane"},
        output={"points": [[3, 1]]},
    ).signals
    assert error(np.array(signal["value"][0]), exact(np.array(signal["time"]) - 1.5)) < tolerance


def test_a_pulse_over_grass_is_its_fourier_integral():
    keys = {
        **AIR,
        "incident": {"type": "point", "position": [0, 0.3]},
        "output": {"points": [[1, 0.5]]},
        "tolerance": 1e-4,
        "method": {"kernel": {"name": "half-plane", "ground": "impedance", "admittance": "miki(1000)"}},
    }
    with pytest.warns(UserWarning, match="was fitted"):
        (signal,) = littoral.solve(keys, pulse={"frequency": 300, "duration": 0.008, "step": 5e-4}).signals
        f = np.arange(5, 1300, 5.0)
        field = littoral.solve(keys, frequency=f, tolerance=1e-6).field([1, 0.5])
    spectrum = 2 / np.sqrt(np.pi) * f**2 / 300**3 * np.exp(-((f / 300) ** 2))
    exact = 10 * (np.exp(-2j * np.pi * np.outer(signal["time"], f)) @ (spectrum * field)).real
    assert error(np.array(signal["value"][0]), exact) < 1e-4
    assert abs(field[0] / (0.25j * hankel1(0, 2 * np.pi * 5 / 343))) > 1  # so that the ground plays a part


@pytest.mark.parametrize(
    "keys, kind, message",
    [
        ({"output": {"points": [[40, 0]]}}, littoral.ToleranceError, "nothing arrives"),
        ({"output": {"points": [[14, 0]]}}, littoral.ToleranceError, "nothing arrives"),
        (
            {
                "obstacle": {
                    "shape": "circle",
                    "center": [0, 2],
                    "boundary": {"name": "impedance", "admittance": "1+1i"},
                }
            },
            littoral.ToleranceError,
            "not causal",
        ),
        (
            {"obstacle": {"shape": "circle", "center": [0, 2], "boundary": {"name": "penetrable", "index": "2+1i"}}},
            littoral.InputError,
            "must be causal",
        ),
        ({"output": {"points": [[1, 0]], "far_field": 4}}, littoral.InputError, "nothing else"),
        ({"wavenumber": 3}, littoral.InputError, "its own frequencies"),
        ({"speed": None}, littoral.InputError, "speed"),
    ],
)
def test_a_pulse_that_cannot_be_trusted_says_so(keys, kind, message):
    with pytest.raises(kind, match=message):
        littoral.solve(
            {
                "speed": 1,
                "pulse": {"frequency": 0.5, "duration": 4},
                "tolerance": 1e-6,
                "incident": {"type": "point", "position": [0, 0]},
                "output": {"points": [[1, 0]]},
            },
            **keys,
        )
