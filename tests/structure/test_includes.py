"""Holds the sources to the order of their folders, and the plugins to the public SDK."""
import re

from conftest import ROOT

SOURCE = ROOT / "engine/src"
ORDER = re.search(r"set\(stages ([^)]*)\)", (ROOT / "engine/CMakeLists.txt").read_text())[1].split()


def folders_included(text):
    return set(re.findall(r'#include "(\w+)/', text)) - {"littoral"}


def against_the_order(folder, text):
    return folders_included(text) - set(ORDER[: ORDER.index(folder) + 1])


def test_a_folder_includes_only_those_before_it():
    assert sorted(ORDER) == sorted(path.name for path in SOURCE.iterdir())
    for path in SOURCE.rglob("*.?pp"):
        assert not against_the_order(path.parent.name, path.read_text()), path
        assert '#include "..' not in path.read_text(), path
    assert against_the_order("layout", '#include "curves/a.hpp"\n#include "mesh/b.hpp"') == {"mesh"}


def test_the_problem_goes_no_deeper_than_the_studies():
    for folder in ORDER[ORDER.index("registry"): ORDER.index("studies")]:
        for path in (SOURCE / folder).iterdir():
            code = re.sub(r"//.*", "", path.read_text())
            assert not re.search(r"\bProblem\b|setup\W+problem", code), path


def test_algebra_knows_no_physics():
    assert ORDER[:2] == ["support", "algebra"]


def test_plugins_use_only_what_a_strangers_may():
    for path in [*ROOT.glob("plugins/**/*.?pp"), *ROOT.glob("samples/plugins/**/*.?pp")]:
        assert "detail::" not in path.read_text() and not folders_included(path.read_text()) & set(ORDER) - {"curves"}
