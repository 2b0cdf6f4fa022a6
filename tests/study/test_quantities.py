"""Quantities with units give what their plain numbers give."""

from math import pi

import pytest
from pytest import approx

from wlfem.study.quantities import with_numbers

BAR = """format = 1
part = { shape = "cylinder", diameter = "0.5 in", length = "4 cm", solver = "nominal" }
material = { group = "steel", tensile_strength = "0.9 GPa" }
[models.effective_stress]
modulus = 25
strength = "60 ksi"
reference_size = "5 cm²"
"""
POUND = 4.4482216152605


@pytest.fixture
def run(wlfem, study_file):
    return lambda command, *flags, **more: wlfem(command, study_file("", BAR), *flags, **more)


def test_a_study_in_other_units_has_the_closed_form(run):
    found = run("endurance", "--json", load__kind="rotating-bending", load__amplitude="60 Nm").json
    strength = 60e3 * POUND / 25.4**2 * 0.693147 ** (1 / 25) * (500 / (pi * 12.7 * 40)) ** (1 / 30)
    assert found["amplitude"] == 60_000
    median = found["models"]["effective_stress"]["loads"][1]["load"]
    assert (median, found["warnings"]) == (approx(strength * pi * 12.7**3 / 32, rel=1e-4), [])


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"load": {"amplitude": "20kN"}}, 20e3),
        ({"load": {"kind": "torsion", "amplitude": "1.7 kN·m"}}, 1.7e6),
        ({"load": {"kind": "bending", "amplitude": "10 lbf ft"}}, 10 * POUND * 304.8),
        ({"load": {"static": {"torsion": "-1700 N m"}}}, -1.7e6),
        ({"load": {"static": {"residual": {"depths": ["50 µm"]}}}}, 0.05),
        ({"load": {"channels": [{"kind": "axial"}, {"kind": "torsion", "mean": "2 Nm"}]}}, 2e3),
        ({"load": {"blocks": [{"amplitude": "1e-1 kip"}]}}, 100 * POUND),
        ({"load": {"history": [0, "3 kN"]}}, 3e3),
        ({"load": {"history": "2 laps.csv"}}, "2 laps.csv"),
        ({"title": "20 kN"}, "20 kN"),
        ({"part": {"roughness": "0.0063 mm"}}, 6.3),
        ({"part": {"points": [[0, 5], {"radius": "0.1 in"}]}}, 2.54),
        ({"part": {"results": "a.frd", "applied_load": "1 kN"}}, 1e3),
        ({"tests": [{"load": "bending", "specimen": {"applied_load": "1 Nm"}}]}, 1e3),
        ({"tests": [{"where": {"diameter": "8 mm"}}]}, "8 mm"),
        ({"models": {"weibull": {"reference_size": "1 cm3"}}}, 1e3),
        ({"sweep": {"part": {"radius": {"from": 1, "to": "0.3 m"}}}}, 300),
    ],
)
def test_each_key_takes_its_own_kind_of_unit(given, expected):
    value = with_numbers(given)
    while isinstance(value, dict | list):
        value = [*value.values()][-1] if isinstance(value, dict) else value[-1]
    assert value == approx(expected)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"load__amplitude": "1700 Nm"}, "load.amplitude is a force, but '1700 Nm' is a moment"),
        ({"load__amplitude": "300 MPa"}, "is a stress"),
        ({"load__amplitude": "5 mN"}, "does not know"),
        ({"part__diameter": "10 Nm"}, "is a length"),
        ({"part__diameter": "10 furlongs"}, "mm, cm"),
        ({"load__amplitude": "1,700 N"}, "decimals with a point"),
        ({"models__effective_stress__reference_size": "5 mm³"}, "is an area"),
        ({"models__effective_stress__modulus": "25 MPa"}, "must be a number"),
        ({"load": '{kind="combined", axial=1, amplitude="2 kN"}'}, "is a factor"),
    ],
)
def test_a_unit_of_the_wrong_kind_is_an_error(run, settings, words):
    assert run("endurance", **settings).refused(words)


@pytest.mark.parametrize(("amplitude", "words"), [(60, "1/1,300 of"), (6e7, "times"), (6e4, "")])
def test_a_service_load_far_from_the_strength_gets_a_warning(run, amplitude, words):
    ran = run("endurance", "--json", load__kind="rotating-bending", load__amplitude=amplitude)
    found = [text for text in ran.json["warnings"] if "wrong unit" in text]
    assert [words in text for text in found] == [True] * bool(words)


def test_a_sweep_takes_quantities(run):
    found = run("sweep", "--json", "--workers=1", sweep__load__amplitude='["10 kN", "2 kip"]').json
    assert [case["amplitude"] for case in found["cases"]] == approx([1e4, 2e3 * POUND])


def test_a_list_in_place_of_the_load_is_refused_in_a_sweep_of_quantities(wlfem, study_file):
    more = '[[load]]\n[sweep]\n"load.channels.1.amplitude" = ["1 kN"]\n'
    assert wlfem("sweep", study_file(more, BAR)).refused("load")
