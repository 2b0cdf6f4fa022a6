import csv
import math
from pathlib import Path

import pytest

import wlfem as wl
from wlfem.commands.sweep.cases import load_sweep

SIZE_SWEEP = Path(__file__).parents[3] / "tests/contract/format1/examples/size-sweep.toml"


def median(case):
    return case["models"]["weibull"]["loads"][1]["load"]


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_nominal_strength_of_a_scaled_part_follows_the_size_law(wlfem):
    cases = wlfem("sweep", SIZE_SWEEP, "--json", sweep__part__scale__count=3).json["cases"]
    assert [case["values"]["part.scale"] for case in cases] == [0.25, 1, 4]
    for case in cases:
        k = case["values"]["part.scale"]
        stress = median(case) * case["field"]["nominal_stress"]
        assert stress == pytest.approx(30128 / (25 * math.pi) * k ** (-3 / 20.0078), rel=0.003)


def test_each_load_kind_keeps_its_unit_and_an_impossible_case_its_message(
    wlfem, study_file, tmp_path
):
    more = '[sweep]\n"load.kind" = ["axial", "torsion"]\npart.waist_diameter = [10, 25]\n'
    ran = wlfem("sweep", study_file(more), "--out", "out")
    assert ran.code == 0
    assert "2 of 4 cases failed" in ran.err
    axial, failed, torsion, _ = read_csv(tmp_path / "out/sweep.csv")
    assert (axial["unit"], torsion["unit"]) == ("kN", "N·m")
    assert float(axial["P=0.5"]) == pytest.approx(30.128, rel=0.003)
    assert float(torsion["P=0.5"]) == pytest.approx(49.316, rel=0.003)
    assert float(torsion["P=0.5 [MPa]"]) == pytest.approx(49316 * 16 / math.pi / 1e3, rel=0.003)
    assert failed["P=0.5"] == ""
    assert "part.waist_diameter (25) must be smaller" in failed["note"]
    assert (tmp_path / "out/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_the_built_in_sweep_says_so_and_gives_like_warnings_one_line(wlfem):
    ran = wlfem("sweep", "--json", material__yield_strength=100, mesh__elements_in_radius=25)
    assert "built-in sweep" in ran.err
    assert "Ran 7 of 7 cases" in ran.err
    by_radius = {case["values"]["part.radius"]: case for case in ran.json["cases"]}
    assert median(by_radius[5]) == pytest.approx(30128, rel=0.003)
    assert all("yield strength" in " ".join(case["warnings"]) for case in by_radius.values())
    assert ran.err.count("Weibull: the stress reaches") == 1
    assert "likewise in 6 more" in ran.err


@pytest.mark.parametrize(
    ("table", "settings", "values"),
    [
        ("part.radius = [2, 1, 2]", [], [2, 1]),
        ("part.radius = {from = 0.1, to = 0.5, count = 5}", [], [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("part.radius = {from = 1, to = 2, count = 3}", [], [1, 1.5, 2]),
        ("part.radius = {from = 10, to = 0.1, count = 3, logarithmic = true}", [], [10, 1, 0.1]),
        ("mesh.elements_in_radius = {from = 10, to = 20, count = 4}", [], [10, 13, 17, 20]),
        ("mesh.elements_in_radius = {from = 10, to = 11, count = 9}", [], [10, 11]),
        ("assessment.probabilities = [[0.1], [0.2, 0.3]]", [], [[0.1], [0.2, 0.3]]),
        ('"part.radius" = [1]', ["sweep.part.radius=[3, 4]"], [3, 4]),
        ("part.radius = [1]", ['sweep."part.radius"=[3, 4]'], [3, 4]),
        ('"part.radius" = {from = 1, to = 3, count = 9}', ["sweep.part.radius.count=2"], [1, 3]),
    ],
)
def test_lists_and_ranges_give_valid_cases(study_file, table, settings, values):
    sweep = load_sweep(study_file(f"[sweep]\n{table}\n"), settings)
    assert [axis.values for axis in sweep.axes] == [values]
    assert not [case.job for case in sweep.cases if isinstance(case.job, str)]


def test_a_swept_key_may_be_left_out_of_its_own_table(study_file):
    text = study_file().read_text().replace("radius = 5\n", "")
    sweep = load_sweep(study_file("[sweep]\npart.radius = [2, 3]\n", text), [])
    assert [case.job.study.part.shape.radius for case in sweep.cases] == [2, 3]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("", "nothing to sweep"),
        ("part.raduis = [1, 2]", "Did you mean radius?"),
        ('lod.kind = ["axial"]', "Did you mean load?"),
        ("part.radius = []", "must be a list of values or a range"),
        ("part.radius = 2", "must be a list of values or a range"),
        ("part.radius = [nan]", "finite numbers"),
        ("part.radius = [-1, -2]", "no case of the sweep is valid"),
        ('part.radius = [1]\n"part.radius" = [2]', "given twice"),
        ("part.radius = {from = 1, to = 2}", "count is missing"),
        ("part.radius = {from = 1, to = 2, cont = 3}", "Did you mean count?"),
        ("part.radius = {from = 1, to = inf, count = 3}", "to must be a finite number"),
        ("part.radius = {from = 1, to = 2, count = 1000000000}", "limit of 10,000"),
        ("part.radius = {from = 0, to = 2, count = 3, logarithmic = true}", "greater than zero"),
        (
            "part.radius = {from = 1, to = 2, count = 200}\n"
            "part.length = {from = 60, to = 90, count = 200}",
            "40,000 cases",
        ),
        ("sweep.part = [1]", "no key that can be swept"),
    ],
)
def test_a_bad_grid_is_refused_before_any_case_runs(wlfem, study_file, table, words):
    ran = wlfem("sweep", study_file(f"[sweep]\n{table}\n"))
    assert ran.refused("shaft.toml", words)
    assert "Ran " not in ran.err


def test_options_that_cannot_take_effect_are_refused(wlfem):
    assert wlfem("sweep", part__radius=3).refused("part.radius is swept")
    assert wlfem("sweep", "--workers", 0).refused("from 1 to 256")


def test_an_input_is_never_overwritten(wlfem, study_file, tmp_path):
    path = study_file("[sweep]\npart.radius = [5]\n")
    text = path.read_text()
    for name in ("sweep.resume", "sweep.csv"):
        path = path.rename(tmp_path / name)
        assert wlfem("sweep", name, "--out", ".").refused("is an input")
        assert path.read_text() == text


@pytest.mark.parametrize(("amplitude", "said"), [(5_000, True), (19_000, False)])
def test_a_probability_that_no_test_supports_is_marked(amplitude, said):
    """At a quarter of the strength P is 4⁻²⁰, or 1e-12. Near the strength it is about 0.3."""
    study = {
        "format": 1,
        "part": {"shape": "cylinder", "diameter": 8, "length": 20, "solver": "nominal"},
        "models": {"weibull": {"modulus": 20, "strength": 400, "reference_size": 1005.3}},
        "sweep": {"load": {"amplitude": [amplitude]}},
    }
    assert ("beyond what tests can support" in str(wl.run("sweep", study))) == said
