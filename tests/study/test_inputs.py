"""A study knows every file that it reads, so that none is replaced or changed unnoticed."""

from wlfem.study.study import load_study

SERIES = '<VTKFile type="Collection"><Collection><DataSet file="b.vtu"/></Collection></VTKFile>'


def test_the_files_behind_every_result_file_are_inputs(tmp_path):
    files = {"a_1.msh": "", "a_2.msh": "", "b.pvd": SERIES, "b.vtu": ""}
    for name, text in {**files, "other.msh": ""}.items():
        (tmp_path / name).write_text(text)
    study = {
        "format": 1,
        "part": {"results": str(tmp_path / "a_1.msh"), "units": "mm-MPa"},
        "load": {"static": {"results": str(tmp_path / "b.pvd")}},
        "material": {"group": "steel", "tensile_strength": 900, "endurance_limit": 400},
        "models": {"effective_stress": {"modulus": 20}},
    }
    assert {path.name for path in load_study(study).inputs} == files.keys()
