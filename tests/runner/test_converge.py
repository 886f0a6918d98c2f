"""Comparing rules and smoothers."""
import csv
from xml.etree import ElementTree

import pytest
from conftest import BUILD, KITE, RUNNER, run


def compared(*words, nodes=100, steps=3, status=0):
    done = run(RUNNER, "converge", KITE, "--set", f"obstacle.nodes={nodes}", "--steps", steps, "--out", "out",
               "--plugin-dir", BUILD / "test-plugins/samples", *words, status=status)
    methods = {}
    for row in csv.DictReader(open("out/convergence.csv")) if status == 0 else []:
        methods.setdefault(row["method"], []).append(row)
    return methods, done.stderr


def test_each_rule_with_each_smoother_has_its_order_and_its_curves():
    third = "{name='planewave',order=3}"
    methods, notes = compared("--quadrature=tr", "--quadrature=panel", "--smoother=none", "--smoother=planewave",
                              f"--smoother={third}")
    assert list(methods) == ["tr + planewave{order=1}", "tr + planewave{order=3}", "panel"]
    assert [float(rows[-1]["observed_order"]) for rows in list(methods.values())[:2]] == pytest.approx([3, 5], abs=0.1)
    assert all(float(row["seconds"]) > 0 for rows in methods.values() for row in rows)
    assert "tr + none is left out" in notes
    for name, axis in ("convergence", "unknowns"), ("convergence-time", "seconds"):
        assert {axis, *methods} <= set(ElementTree.parse(f"out/{name}.svg").getroot().itertext())


def test_rules_share_their_panels_if_asked():
    rules = [f"--quadrature={{name='@NAME@',points={points}}}" for points in (12, 6)]
    methods, _ = compared(*rules, "--quadrature=panel", "--same-panels", nodes=96)
    twelve, six, bundled = ([int(row["unknowns"]) for row in rows] for rows in methods.values())
    assert twelve == bundled == [2 * count for count in six]


def test_what_cannot_be_compared_is_refused():
    assert "did you mean" in compared("--quadrature=mk", "--quadrature=zetta", status=2)[1]
    assert "takes no smoother" in compared("--quadrature=panel", "--smoother=planewave", status=2)[1]
