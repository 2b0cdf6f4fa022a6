"""The allowable load, and the sentences that give it."""

from math import exp, hypot, log, pi
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

import wlfem as wl

BAR = """format = 1
part = { shape = "cylinder", diameter = 8, length = 20, solver = "nominal" }
material = { group = "steel", tensile_strength = 900 }
assessment.probabilities = [0.01, 0.5]
"""
GIVEN = "models.effective_stress = { modulus = 25, strength = 400, reference_size = 502.655 }\n"
EMPTY = "[models.effective_stress]\n"
AREA, Z = 16 * pi, NormalDist().inv_cdf(0.95)
AT_ONE_PERCENT = AREA * 400 * (-log(0.99)) ** (1 / 25)
# Levels of a staircase, with the specimens that broke and those that did not.
MIXED = {300: (0, 3), 320: (2, 4), 340: (3, 1), 360: (2, 0)}
SEPARATED = {320: (0, 5), 340: (4, 3), 360: (3, 0)}


def series(folder, levels, name="tests", length=20, **keys):
    rows = [
        f"{stress},{outcome}"
        for stress, counts in levels.items()
        for outcome, count in zip(("1e6,broken", "1e7,runout"), counts, strict=True)
        for _ in range(count)
    ]
    (folder / f"{name}.csv").write_text("\n".join(["stress,cycles,outcome", *rows]))
    more = "".join(f"{key} = {value!r}\n" for key, value in ({"load": "axial"} | keys).items())
    specimen = f'{{ shape = "cylinder", diameter = 8, length = {length} }}'
    return f'[[tests]]\nfile = "{name}.csv"\nspecimen = {specimen}\n{more}'


def exact_levels(strength, modulus=25, count=400):
    """Counts that follow Weibull's law as nearly as whole numbers can."""
    stresses = np.round(strength * np.array([0.9, 0.95, 1, 1.03]), 1)
    broken = np.rint(count * -np.expm1(-((stresses / strength) ** modulus))).astype(int)
    return {stress: (n, count - n) for stress, n in zip(stresses, broken, strict=True)}


@pytest.fixture
def run(wlfem, study_file):
    def run(more, *flags, command="endurance", **settings):
        return wlfem(command, study_file(more, BAR), *flags, **settings)

    return run


@pytest.fixture
def result(run):
    return lambda *given, **more: run(*given, "--json", **more).json["models"]["effective_stress"]


def said(ran):
    return " ".join((ran.out + ran.err).split())


@pytest.mark.parametrize(
    ("settings", "error"),
    [
        ({}, 0),
        ({"part__length": 40}, 0.17 * log(2) / 2),
        ({"part__length": 2000}, 0.17),
        ({"load__ratio": 0}, 0.10),
        ({"load__kind": "torsion"}, 0.10),
        ({"load__static__axial": 1000, "part__length": 2000}, hypot(0.17, 0.10)),
    ],
)
def test_the_models_error_grows_with_the_distance_from_the_tests(result, settings, error):
    found = result(GIVEN, **settings)
    assert found["model_error"] == approx(error, abs=1e-4)
    assert found["tested_size"] == approx(502.655)
    for at in found["loads"]:
        assert at["allowable_load"] == approx(at["load"] * exp(-Z * error), rel=2e-4)
        assert at["margin"] is None


@pytest.mark.parametrize(("amplitude", "words"), [(16000, "is within it"), (17000, "NOT within")])
def test_the_opening_says_whether_the_service_load_is_allowed(run, result, amplitude, words):
    ran, margin = run(GIVEN, load__amplitude=amplitude), AT_ONE_PERCENT / amplitude
    assert result(GIVEN, load__amplitude=amplitude)["loads"][0]["margin"] == approx(margin, 1e-4)
    assert f"Allowable force: {AT_ONE_PERCENT / 1000:.2f} kN." in ran.out.split("Load amplitude")[0]
    for text in (words, "1 part in 100", "95% confidence", "unlimited life", "count as exact"):
        assert text in said(ran)
    assert "safety factor" not in ran.out.lower()
    assert ran.err == ""


def test_a_tiny_probability_is_said_to_be_beyond_tests(run):
    assert "beyond what tests can support" in said(run(GIVEN, load__amplitude=5000))


def test_without_tests_the_endurance_limit_is_the_median(run, result):
    study = EMPTY + "scatter_range = 1.15\n"
    found = result(study, material__endurance_limit=380, assessment__probabilities=[0.1, 0.5, 0.9])
    low, median, high = (at["load"] for at in found["loads"])
    assert (median, high / low) == approx((380 * AREA, 1.15), rel=1e-4)
    text = said(run(study, material__endurance_limit=380))
    assert "rests on no tests" in text
    assert "FKM guidelines' constants for steel" in text


def test_aluminium_holds_only_for_the_life_of_the_run_outs(run, tmp_path):
    text = said(run(EMPTY + series(tmp_path, MIXED), material='{group="cast-aluminium"}'))
    assert "10,000,000 cycles of the tests' run-outs: aluminium has no endurance limit" in text
    assert "has not been checked against notch tests" in text


def test_the_allowable_load_joins_the_tests_bound_and_the_models_error(result, tmp_path):
    study, long = EMPTY + series(tmp_path, MIXED), {"part__length": 2000}
    bounded = result(study, command="uncertainty", **long)["loads"][0]
    load, allowable = bounded["load"], bounded["allowable_load"]
    assert allowable == approx(load * exp(-hypot(log(load / bounded["lower_bound"]), Z * 0.17)))
    at_limit = result(study, load__amplitude=allowable, **long)
    assert at_limit["loads"][0]["allowable_load"] == approx(allowable)
    assert at_limit["service"]["upper_bound"] == approx(0.01, rel=0.02)


@pytest.mark.usefixtures("undrawn")
def test_separated_tests_get_a_report_with_an_assumed_scatter(run, result, tmp_path):
    study = EMPTY + series(tmp_path, SEPARATED)
    text = said(run(study, command="report"))
    for words in ("Allowable force", "separated", "The scatter is assumed"):
        assert words in text
    assert result(study)["parameters"]["modulus"] == approx(10)
    assert run(study, command="calibrate").refused("separated", "modulus_range")


def test_a_range_of_the_modulus_bounds_separated_tests(result, tmp_path):
    tests = series(tmp_path, SEPARATED)
    narrow, wide = (result(f"{EMPTY}modulus_range = [{m}, 60]\n{tests}") for m in (30, 8))
    assert 30 <= narrow["parameters"]["modulus"] <= 60.001
    assert wide["loads"][0]["allowable_load"] < narrow["loads"][0]["allowable_load"]


def test_a_fixed_modulus_warns_of_the_bound_at_half_of_it(run, result, tmp_path):
    def fixed(modulus):
        return f'{EMPTY}modulus = {modulus}\nfixed = ["modulus"]\n{series(tmp_path, MIXED)}'

    whole, half = (result(fixed(m), command="uncertainty")["loads"][0] for m in (30, 15))
    fall = 1 - half["lower_bound"] / whole["lower_bound"]
    assert f"would fall by {fall:.0%}. Give modulus_range" in said(run(fixed(30)))


def test_two_sizes_give_the_size_exponent(result, tmp_path):
    small = series(tmp_path, exact_levels(400))
    large = series(tmp_path, exact_levels(400 / 20 ** (1 / 15)), "large", length=400)
    found = result(EMPTY + small + large, uncertainty__samples=200)["parameters"]
    assert [found[key] for key in ("modulus", "strength", "size_exponent")] == approx(
        [25, 400, 15], rel=0.02
    )


@pytest.mark.parametrize(("sensitivity", "warns"), [(0.215, False), (0.4, True)])
def test_series_at_two_ratios_are_held_against_the_sensitivity(run, tmp_path, sensitivity, warns):
    pulsating = series(tmp_path, exact_levels(400 / (1 + sensitivity), count=40), "R0", ratio=0)
    study = EMPTY + series(tmp_path, exact_levels(400, count=40)) + pulsating
    ran = run(study, uncertainty__samples=200)
    assert (ran.code, "agree best at 0.40" in ran.err, bool(ran.err)) == (0, warns, warns)


@pytest.mark.parametrize(
    ("study", "settings", "words"),
    [
        (EMPTY, {}, "material.endurance_limit"),
        (GIVEN, {"material__group": "stele"}, "steel"),
        (GIVEN, {"material": "{}"}, "size_exponent"),
        (GIVEN, {"material__torsion_ratio": 0.4}, "material.torsion_ratio"),
        (GIVEN, {"material__mean_stress_sensitivity": 1}, "material.mean_stress_sensitivity"),
        (GIVEN, {"material": '{group="steel"}', "load__ratio": 0}, "tensile_strength"),
        (GIVEN, {"material": '{group="steel"}', "part__roughness": 10}, "tensile_strength"),
        (GIVEN, {"part__roughness": -1}, "part.roughness"),
        (GIVEN, {"assessment__strength_factor": 0}, "assessment.strength_factor"),
        (GIVEN, {"models__effective_stress__size_exponent": 0}, "size_exponent"),
        (GIVEN, {"models__effective_stress__scatter_range": 1.2}, "Keep one"),
        (GIVEN, {"models__effective_stress__modulus_range": [30, 10]}, "modulus_range"),
    ],
)
def test_a_study_that_cannot_be_answered_gets_one_error(run, study, settings, words):
    assert run(study, **settings).refused(words)


@pytest.mark.parametrize(("length", "warns"), [(0.3, False), (0.1, True)])
def test_weibulls_model_warns_below_a_hundredth_of_the_reference_size(run, length, warns):
    study = "models.weibull = { modulus = 20, strength = 400, reference_size = 1005.3 }\n"
    ran = run(study, part__length=length)
    assert ran.code == 0
    assert all((words in ran.err) == warns for words in ("1/200", "52%", "effective_stress"))


def test_few_separated_tests_bound_the_median_no_lower_than_a_rare_failure(result, tmp_path):
    tests = series(tmp_path, {400: (0, 3), 420: (3, 1), 440: (1, 0)})
    rare, median = result(EMPTY + tests, command="uncertainty", part__length=2)["loads"]
    assert rare["lower_bound"] <= median["lower_bound"] < median["load"]


def test_a_row_that_two_series_select_is_refused(run, tmp_path):
    whole = series(tmp_path, MIXED)
    assert run(f"{EMPTY}{whole}{whole}where = {{ stress = 320 }}\n").refused("would count twice")


def test_a_groups_exponent_over_the_volume_is_a_warning_that_the_opening_points_to(run):
    ran = run(GIVEN, models__effective_stress__domain="volume")
    assert "17% for each further hundredfold" in ran.err
    assert "Read the warning at the end" in said(ran)


def test_a_pipe_that_closes_early_hides_no_warning(run, monkeypatch):
    def closed(page):
        raise BrokenPipeError

    monkeypatch.setattr("wlfem.commands.running.show_page", closed)
    assert "warning: " in run(GIVEN, models__effective_stress__domain="volume").err


def test_the_advised_sensitivity_allows_for_a_fitted_size_exponent(run, tmp_path):
    large = exact_levels(400 / 20 ** (1 / 15))
    study = EMPTY + series(tmp_path, exact_levels(400)) + series(tmp_path, large, "large", 400)
    study += series(tmp_path, exact_levels(400 / 1.4), "R0", ratio=0)
    assert "agree best at 0.40" in said(run(study, command="calibrate"))


def test_a_size_exponent_without_a_value_cannot_be_held(run, tmp_path):
    study = f'{EMPTY}fixed = ["size_exponent"]\n{series(tmp_path, MIXED)}'
    assert run(study).refused("size_exponent, which has no value")
    assert run(study, command="calibrate", models__effective_stress__size_exponent=15).code == 0


def test_spectra_add_to_one_without_the_mean_stress_in_either_order():
    steel = wl.Material(group="steel", tensile_strength=900)
    model = wl.EffectiveStress(modulus=25, strength=400, reference_size=500, material=steel)
    field = wl.solve(wl.Cylinder(8, 20), "axial", solver="nominal")
    own, blind = model.spectrum(field, 0), field.spectrum("von-mises", domain="surface", ratio=0)
    for both in (own + blind, blind + own):
        with pytest.raises(wl.InputError, match="leaves out the mean stress"):
            model.load(both, 0.5)
