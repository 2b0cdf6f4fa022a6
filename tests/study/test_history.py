"""Histories and lives in a study, on a bar whose even stress gives closed forms."""

from math import exp, hypot, log, pi
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.io.results.test_frd import TETS, stress, written
from tests.study.test_design import said

BAR = """format = 1
part = { shape = "cylinder", diameter = 8, length = 20, solver = "nominal" }
assessment.probabilities = [0.01, 0.5]
uncertainty.samples = 400
[models.effective_stress]
"""
GIVEN = "modulus = 25\nstrength = 400\nreference_size = 502.655\n"
STEEL = '[material]\ngroup = "steel"\nmean_stress_sensitivity = 0.2\n'
LINE = "slope = 5\nknee_cycles = 1e6\n"
TESTS = '[[tests]]\nfile = "t.csv"\nload = "axial"\nspecimen = {shape = "cylinder", diameter = 8, length = 20}\n'  # noqa: E501
AREA, Z = 16 * pi, NormalDist().inv_cdf(0.95)
STRENGTHS = 400 * (-np.log1p(-np.array([0.01, 0.5]))) ** (1 / 25)
# A pass of 100 cycles from 0 to 800 MPa, which are as harmful as 480 MPa fully reversed.
BLOCK = f"blocks = [{{ amplitude = {400 * AREA}, mean = {400 * AREA}, cycles = 100 }}]\n"
FINITE = np.array([[420, 5e5], [420, 9e5], [460, 4.1e5], [460, 2.2e5], [520, 1e5], [520, 1.9e5]])
STAIRCASE = ["340,1e7,runout"] * 3 + ["360,1e7,runout", "360,3e6,broken", "380,1e7,runout"] * 2
STAIRCASE += ["380,2e6,broken"] * 4


@pytest.fixture
def run(wlfem, study_file, tmp_path):
    def run(command, load, *flags, model=GIVEN, line=LINE, tests="", **settings):
        rows = ["stress,cycles,outcome", *STAIRCASE, *(f"{s},{n},broken" for s, n in FINITE)]
        (tmp_path / "t.csv").write_text("\n".join(rows))
        text = f"{model}{STEEL}{line}[load]\n{load}\n{tests}"
        return wlfem(command, study_file(text, BAR), *flags, **settings)

    return run


@pytest.fixture
def result(run):
    return lambda *given, **more: run(*given, "--json", **more).json["models"]["effective_stress"]


def column(rows, key):
    return [row[key] for row in rows]


def test_the_life_at_a_constant_amplitude_is_on_the_line(result):
    lives = result("life", f"amplitude = {350 * AREA}", assessment__damage_sum=0.3)["lives"]
    assert column(lives, "cycles") == [approx(1e6 * (350 / STRENGTHS[0]) ** -5, rel=1e-4), None]
    assert column(lives, "allowable_cycles") == [approx(lives[0]["cycles"], rel=1e-4), None]


def test_the_allowable_life_lowers_the_strength_by_the_models_error(run, result):
    load = f"{BLOCK}repeats = 2000\npass_hours = 0.5\npass_kilometres = 40"
    lives = result("life", load, assessment__damage_sum=0.3)["lives"]
    repeats = 0.3 * 1e4 * (480 / STRENGTHS) ** -5
    assert column(lives, "repeats") == approx(repeats, rel=1e-4)
    assert column(lives, "allowable_repeats") == approx(repeats * exp(-5 * Z * 0.1), rel=1e-4)
    assert column(lives, "hours") == approx(repeats / 2, rel=1e-4)
    assert lives[0]["allowable_kilometres"] == approx(40 * lives[0]["allowable_repeats"])
    ran = run("life", load)
    for words in ("Allowable life: 704 passes", "352 hours", "NOT within", "Miner's rule"):
        assert words in said(ran)
    assert "not cover an error in the given slope and knee" in said(ran)
    assert ran.err == ""


def test_under_a_static_stress_the_allowable_factor_is_that_of_a_weaker_part(result):
    load = f"{BLOCK}repeats = 2000\nstatic.axial = -9000"
    allowable = result("endurance", load)["loads"][0]["allowable_load"]
    weaker = result("endurance", load, assessment__strength_factor=exp(-Z * 0.1))
    assert allowable == approx(weaker["loads"][0]["load"], rel=2e-4)


@pytest.mark.parametrize("fitted", [{}, {"line": ""}, {"line": "", "model": ""}])
def test_the_allowable_life_is_where_the_allowable_factor_is_one(result, fitted):
    more = fitted | {"tests": TESTS * bool(fitted)}
    life = result("life", BLOCK, **more)["lives"][0]
    for key, factor in (("repeats", "load"), ("allowable_repeats", "allowable_load")):
        at = result("endurance", f"{BLOCK}repeats = {life[key]}", **more)["loads"][0]
        assert at[factor] == approx(1, rel=2e-3)


def test_a_line_from_tests_brings_its_uncertainty(run, result):
    """The strength is given, so all doubt is that of the regression, by Student's t."""
    (x, y), median = np.log(FINITE.T), STRENGTHS[1]
    line = stats.linregress(x, y)
    load, more = f"{BLOCK}repeats = 2000", {"line": "", "tests": TESTS}
    at = result("endurance", load, **more)["loads"][1]
    log_stress = (log(2e5) - line.intercept) / line.slope
    assert at["load"] * 480 == approx(exp(log_stress), rel=1e-4)
    knee = result("life", load, **more)["woehler"]["knee_cycles"]
    assert knee == approx(exp(line.intercept) * median**line.slope, rel=1e-4)

    deviation = line.stderr * np.sqrt(x.var() + (np.linspace(5, 6.3, 9999) - x.mean()) ** 2)
    lowest = (
        line.intercept + line.slope * np.linspace(5, 6.3, 9999) - stats.t.ppf(0.95, 4) * deviation
    )
    shift = log_stress - np.linspace(5, 6.3, 9999)[np.argmin(np.abs(lowest - log(2e5)))]
    assert log(at["load"] / at["allowable_load"]) == approx(hypot(shift, Z * 0.1), rel=3e-3)
    text = said(run("endurance", load, **more))
    assert "from 6 fractures in t.csv" in text
    assert "the uncertainty of the Wöhler line's fit" in text


def test_the_tests_bound_is_wider_with_a_fitted_line(result):
    load, more = f"{BLOCK}repeats = 300", {"model": "", "tests": TESTS}
    woehler = result("life", load, line="", **more)["woehler"]
    same = f"slope = {woehler['slope']}\nknee_cycles = {woehler['knee_cycles']}\n"
    fitted, given = (
        result("uncertainty", load, line=one, **more)["loads"][1] for one in ("", same)
    )
    assert fitted["load"] == approx(given["load"])
    assert fitted["bootstrap"]["lower"] < fitted["lower_bound"] < 0.99 * given["lower_bound"]
    assert fitted["bootstrap"]["upper"] > 1.01 * given["bootstrap"]["upper"]


def test_a_table_gives_what_the_same_list_gives(run, result, tmp_path):
    values = [-20, 10, -30, 25, -10, 30, -24, 24]
    rows = "".join(f"{0.1 * i:.1f};{value}\n".replace(".", ",") for i, value in enumerate(values))
    (tmp_path / "road.csv").write_text(f"Rig 4\nZeit [s];Kraft [kN]\n{rows}")
    typed = result("endurance", f"history = {[1000 * value for value in values]}\nrepeats = 1e5")
    load = 'history = "road.csv"\nrepeats = 1e5'
    assert result("endurance", load)["loads"] == typed["loads"]
    assert "road.csv: " in run("endurance", load).out


def test_a_history_multiplies_a_channel_of_a_result_file(result, tmp_path):
    steps = [[stress(size * np.eye(6)[0])] for size in (100, 300)]
    (tmp_path / "a.frd").write_bytes(written(elements=TETS[:1], steps=steps))
    part = {"part": '{results = "a.frd", units = "mm-MPa"}'}
    load = "static.step = 1\nchannels = [{step = 2, minus = 1, amplitude = 2}]\nrepeats = 1e7\n"
    found = result("endurance", f"{load}history = [0, 0.5]", **part)["loads"]
    plain = result("endurance", "between = [1, 2]", **part)["loads"]
    assert column(found, "load") == approx(column(plain, "load"), rel=2e-4)


def test_a_life_below_ten_thousand_cycles_gets_a_warning(run):
    assert "does not hold" in run("life", f"amplitude = {900 * AREA}").err
    assert "most severe cycle would break" in run("endurance", BLOCK).err


def test_yielding_is_checked_at_the_ends_of_the_blocks(run):
    small = f"{{ amplitude = 100, mean = {900 * AREA}, cycles = 1 }}"
    ran = run("life", BLOCK.replace("]", f", {small}]"), material__yield_strength=850)
    assert "902 MPa" in ran.err


def test_the_report_has_the_four_pictures_and_the_life(run, tmp_path):
    assert run("report", "history = [-9e3, 2e4, 0, 1e4]\nrepeats = 1e6").code == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    for words in ("One pass of the history.", "rainflow matrix", "load spectrum", "do the damage"):
        assert words in page
    assert "Allowable life" in page


CHANNEL = '{kind = "axial", amplitude = 1}'


@pytest.mark.parametrize(
    ("load", "more", "words"),
    [
        ("", {}, "load.amplitude"),
        ("repeats = 5", {}, "load.history"),
        ("history = [1, nan, 2]", {}, "sample 2"),
        ("history = [1, 1]", {}, "no cycle"),
        ("history = [[1, 2], [3, 4]]", {}, "independent channels"),
        ('history = ["a.csv", "b.csv"]', {}, "independent channels"),
        ("history = 5", {}, "must be a list"),
        ('history = "none.csv"', {}, "none.csv"),
        ('history = { fiel = "a.csv" }', {}, "file"),
        ("history = [1, 2]\nratio = 0", {}, "load.ratio"),
        ("history = [1, 2]\namplitude = 3", {}, "load.amplitude"),
        (f"history = [1, 2]\n{BLOCK}", {}, "load.blocks"),
        ('history = [1, 2]\nkind = "rotating-bending"', {}, "blocks with no mean"),
        (f"history = [1, 2]\nchannels = [{CHANNEL}, {CHANNEL}]", {}, "independent channels"),
        ("blocks = []", {}, "no cycle"),
        ("blocks = [{ amplitude = 1 }]", {}, "cycles is missing"),
        ("blocks = [{ amplitude = -1, cycles = 5 }]", {}, "load.blocks.1.amplitude"),
        (BLOCK, {"line": ""}, "material.slope"),
        (BLOCK, {"line": "slope = 0.2\n"}, "material.slope"),
        (BLOCK, {"assessment__miner": "modified"}, "haibach"),
        (BLOCK, {"assessment__damage_sum": 0}, "assessment.damage_sum"),
    ],
)
def test_a_life_that_cannot_be_answered_gets_one_error(run, load, more, words):
    assert run("life", load, **more).refused(words)


def test_the_thesis_models_refuse_a_history(run):
    weibull = "{modulus=20,strength=400,reference_size=1000}"
    assert run("endurance", BLOCK, models__weibull=weibull).refused("history", "effective_stress")


def test_the_places_share_the_risk_of_the_whole_history(result):
    found = result("endurance", f"{BLOCK}repeats = 2000")
    for places in (found["hot_spots"], found["regions"]):
        assert np.prod([1 - one["probability"] for one in places]) == approx(0.5, abs=1e-3)


def test_lives_that_the_line_does_not_answer_are_a_warning(run):
    assert "life.cycles is not used" in said(run("life", BLOCK, life__cycles=[1e5]))
    assert "life.cycles" not in said(run("life", BLOCK))
