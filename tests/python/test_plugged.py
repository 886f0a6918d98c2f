"""What a numerical analyst brings: rules as arrays, close rules, and kernels by images or with no far field."""
import littoral
import numpy as np
import pytest
from conftest import BUILD, error
from numpy.polynomial import legendre
from scipy.special import hankel1

pytestmark = pytest.mark.filterwarnings("ignore:the far field leaves out")
SAMPLES = BUILD / "test-plugins/samples"
WAVE = {"type": "plane", "angle": 0.4}
ANGLES = np.arange(12.0)
TRIANGLE = {"shape": {"name": "polygon", "vertices": [0j, 1, 0.4 + 1j]}}


def solved(obstacle, tolerance=1e-10, wavenumber=4, incident=WAVE, **keys):
    keys |= {"wavenumber": wavenumber, "tolerance": tolerance, "incident": incident, "plugin_dirs": SAMPLES}
    return littoral.solve(obstacle=obstacle, **keys)


def off_the_nodes(count=16, points=20):
    """On each side of a target, product integration of the logarithm on Gauss points of its own."""
    nodes, weights = legendre.leggauss(count)
    x, w = legendre.leggauss(points)
    moments = np.array([-1] + [(2 * j + 1) * (-1) ** (j + 1) / (j * (j + 1)) for j in range(1, points)])
    logarithmic = w * (legendre.legvander(x, points - 1) @ moments - np.log((1 + x) / 2))
    sides = np.transpose([-1 - nodes, 1 - nodes])[:, :, None] / 2
    tables = {"offsets": sides * (1 + x), "offset_weights": abs(sides) * w,
              "offset_log_weights": abs(sides) * logarithmic}
    return littoral.PanelWeights(order=count, nodes=nodes, weights=weights, target_weights=np.zeros((count, count)),
                                 **{name: table.reshape(count, -1) for name, table in tables.items()})


def test_a_periodic_rule_from_arrays_has_its_order():
    rule = littoral.PeriodicRule(order=3, log_weights=[-np.log(2 * np.pi)])
    want = solved({"shape": "kite"}).far_field(ANGLES)
    errors = [error(solved({"shape": "kite", "nodes": n}, method={"quadrature": rule}).far_field(ANGLES), want)
              for n in (150, 300)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("obstacle", [{"shape": "kite"}, TRIANGLE, TRIANGLE | {"boundary": "neumann"}])
def test_panel_weights_from_arrays_meet_a_tolerance(obstacle):
    own, bundled = (solved(obstacle, 1e-9, method={"quadrature": rule}) for rule in (off_the_nodes(), "panel"))
    assert error(own.far_field(ANGLES), bundled.far_field(ANGLES)) < 1e-9
    assert obstacle["shape"] != "kite" or own.runs[0]["unknowns"] < 1.3 * bundled.runs[0]["unknowns"]
    assert len(str(own.runs[0]["method"])) < 600


@pytest.mark.parametrize("words, rule", [
    ("real numbers", lambda: littoral.PeriodicRule(order=3, log_weights=[1j])),
    ("finite", lambda: littoral.PeriodicRule(order=3, log_weights=[np.nan])),
    ("equally long", lambda: littoral.PeriodicRule(order=3, offsets=[0.5])),
    ("row for each node",
     lambda: littoral.PanelWeights(order=2, nodes=[-0.5, 0.5], weights=[1, 1], log_weights=[[1, 1]])),
    ("out of order", lambda: littoral.PanelWeights(order=2, nodes=[0.5, -0.5], weights=[1, 1])),
])
def test_arrays_that_do_not_fit_are_refused(words, rule):
    with pytest.raises(littoral.InputError, match=words):
        solved({"shape": "circle"}, method={"quadrature": rule()})


PAIR = [{"shape": "circle", "center": [-1.01, 0]}, {"shape": "circle", "center": [1.01, 0], "boundary": "neumann"}]


@pytest.mark.parametrize("rule", ["qbx", "@NAME@"])
@pytest.mark.parametrize("obstacle", [PAIR, TRIANGLE | {"boundary": "neumann"}])
def test_a_close_rule_gives_the_fields_of_the_engines_own(obstacle, rule):
    points = np.array([0.009999 - 0.001j, 0.5 - 1e-7j + 2j * (obstacle is PAIR)])
    own, bundled = (solved(obstacle, 1e-7, method={"potential": name}) for name in (rule, "refined"))
    assert error(own.field(points), bundled.field(points)) < 1e-7


def test_a_close_rule_that_no_mesh_improves_misses_the_tolerance():
    with pytest.raises(littoral.ToleranceError):
        solved({"shape": "kite"}, 1e-8, method={"potential": {"name": "qbx", "order": 4}})


ROD = {"shape": {"name": "circle", "radius": 0.5}, "boundary": {"name": "impedance", "admittance": 0.4}}


def images(z):
    """In the wedge of 60 degrees."""
    return np.outer([z, np.conj(z)], np.exp(2j * np.pi * np.arange(3) / 3)).ravel()


@pytest.mark.parametrize("solver", ["lu", "fmm", "direct"])
def test_a_wedge_is_six_bodies_in_free_space(solver):
    disc, source, points = 2 + 0.8j, 3 + 0.3j, np.array([0.7 + 0.2j, 2 + 3j])
    wedge = solved(ROD | {"center": disc}, 1e-8, incident={"type": "point", "position": source},
                   method={"kernel": "wedge", "solver": solver})
    free = solved([ROD | {"center": z} for z in images(disc)], 1e-9,
                  incident=[{"type": "point", "position": z} for z in images(source)])
    assert error(wedge.field(points), free.field(points)) < 1e-8
    assert error(wedge.far_field([0.1, 0.9]), free.far_field([0.1, 0.9])) < 1e-8


@pytest.mark.parametrize(
    "kernel, center, angle", [("wedge", [2, 0.8], -2.7), ("slope", [0, 5], -1), ("beyond-5", [6, 0], 3)]
)
def test_a_body_beside_walls_absorbs_what_its_cross_sections_lack(kernel, center, angle):
    run = solved(ROD | {"center": center}, 1e-8, incident={"type": "plane", "angle": angle}, method={"kernel": kernel},
                 output={"absorbed": True}).runs[0]
    assert run["absorbed"] == pytest.approx([run["cross_section"]["absorption"]], rel=1e-7)


def test_a_kernel_with_no_far_field_serves_whoever_wants_none():
    keys = {"incident": {"type": "point", "position": [0.1, 0.2]}, "method": {"kernel": "near-only"}}
    sweep = solved({"shape": "kite"}, wavenumber=[1, 2, 3], output={"points": [[2, 1]]}, **keys)
    want = [-0.25j * hankel1(0, k * abs(1.9 + 0.8j)) for k in (1, 2, 3)]
    assert error(sweep.field([2, 1], scattered=True), want) < 1e-10
    with pytest.raises(littoral.InputError, match="far field"):
        sweep.far_field([0])
    with pytest.raises(littoral.InputError, match="far field"):
        solved({"shape": "kite"}, output={"far_field": 4}, **keys)
    with pytest.raises(littoral.InputError, match="plane wave"):
        solved({"shape": "kite"}, output={"points": [[2, 1]]}, method=keys["method"])
