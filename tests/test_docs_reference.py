"""The manual names every key of a study, and states each limit as the code has it."""

import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from wlfem.errors import InputError
from wlfem.geometry.shapes.profile import ProfilePoint
from wlfem.geometry.shapes.registry import SHAPES, shape_class
from wlfem.material import GROUPS
from wlfem.models.registry import MODELS
from wlfem.study.study import load_study
from wlfem.study.validation import StudyTable

DOCS = Path(__file__).parent.parent / "docs"
# The page to which study-file.md leaves the keys of a table, by the table's class.
KEYS_IN = {
    **{shape_class(name).__name__: "shapes.md" for name in SHAPES},
    "_GmshTable": "shapes.md",
    "ProfilePoint": "shapes.md",
    "ResultOptions": "results.md",
    "_ResultKeys": "results.md",
    "_Keys": "commands.md",
    "Reading": "test-tables.md",
    "DefectsTable": "defects.md",
    **dict.fromkeys(["Channel", "Static", "Residual"], "real-loads.md"),
    **dict.fromkeys(["LoadTable", "BlocksFile", "HistoryFile", "Block"], "histories.md"),
    **dict.fromkeys(["ReliabilityTable", "Marin", "Cantilever"], "reliability.md"),
}


def keys_by_table():
    """A table that takes its keys from a class is made when it is first read, even in vain."""
    for module in ("study.defects", "commands.inspect.compute", "commands.inspect.loads"):
        import_module(f"wlfem.{module}")
    reliability = "reliability={fatigue_strength_fraction=0.8, %s}"
    for setting in (
        *(f"part={{shape='{name}'}}" for name in SHAPES),
        "part={results='part.frd', units='mm-MPa'}",
        *(f"models.{name}={{}}" for name in [*MODELS, "castillo_canteli"]),
        "load={channels=[{}]}",
        "load.static.residual={}",
        "load.blocks=[{}]",
        reliability % "cantilever={}",
        reliability % "max_stress=2, min_stress=1, marin={}",
    ):
        with suppress(InputError):
            load_study(None, [setting])
    keys = {"ProfilePoint": set(ProfilePoint._fields)}
    for table in StudyTable.__subclasses__():
        keys.setdefault(table.__name__, set()).update(table.model_fields)
    return keys


def words_in_code(name):
    text = re.sub(r"^```.*?^```", "", (DOCS / name).read_text("utf-8"), flags=re.M | re.S)
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", text))))


def test_every_key_of_a_study_is_in_the_manual():
    keys, main = keys_by_table(), (DOCS / "study-file.md").read_text("utf-8")
    models = {"EffectiveStress", "Weibull", "CastilloCanteli"}
    assert {*KEYS_IN, "TopLevel", *models} - {"GmshFile"} <= set(keys)
    of_a_study = set(KEYS_IN.values()) - {"commands.md"}  # which has the keys of inspect --set
    assert [page for page in of_a_study if f"]({page}" not in main] == []
    missing = [
        f"{table}.{key}"
        for table, names in keys.items()
        for key in names
        - words_in_code("study-file.md")
        - words_in_code(KEYS_IN.get(table, "study-file.md"))
    ]
    assert missing == []


# For each row of the table: the constants in its order, each with its unit where it has one.
LIMITS = {
    "a study file": "study.document.MAX_STUDY_BYTES/MB",
    "probabilities, ranges of `[life]`, or loads of a plan": "study.schema.MAX_LISTED",
    "lives in `life.cycles`": "study.schema.MAX_LIVES",
    "channels of a load": "loading.channels.MAX_CHANNELS",
    "depths of a residual profile": "loading.residual.MAX_DEPTHS",
    "samples of a history": "loading.history.MAX_SAMPLES",
    "blocks of a load spectrum": "loading.history.MAX_BLOCKS",
    "cases in a sweep": "commands.sweep.cases.MAX_CASES",
    "local workers": "commands.sweep.run.MAX_WORKERS",
    "a dimension": "geometry.shapes.shape.SHORTEST geometry.shapes.shape.LONGEST",
    "the part's size over its smallest feature": "geometry.shapes.shape.MAX_SCALE_RATIO",
    "points of a profile": "geometry.shapes.profile.MAX_POINTS",
    "elements in a mesh": "geometry.meshing.sizing.MAX_ELEMENTS",
    'elements in an `"auto"` mesh': "solver.refine.MOST_ELEMENTS",
    "element edges round the section": "geometry.meshing.sizing.MAX_BOUNDARY_EDGES",
    "element edges round a `.msh`": "geometry.gmsh_input.validation._MOST_EDGES",
    "a `.geo`": (
        "geometry.gmsh_input.geo_commands.MAX_SCRIPT_BYTES/MB "
        "geometry.gmsh_input.geo_script.MAX_SECONDS"
    ),
    "a `.msh` as a shape": "geometry.gmsh_input.msh_file.MAX_BYTES/MB",
    "CalculiX `.frd`": "io.results.frd.blocks.MAX_BYTES/GiB io.results.frd.blocks.MAX_HEADER_LINES",
    "CalculiX `.dat`": "io.results.dat.MAX_BYTES/GB",
    "its input deck, with all included files": (
        "io.results.dat.deck.MAX_BYTES/GB io.results.dat.deck.MAX_FILES"
    ),
    "Nastran `.op2`": "io.results.op2.tables.MAX_BYTES/GiB",
    "Abaqus `.fil`": "io.results.fil.records.MAX_BYTES/GB",
    "an Abaqus report, or a table of stresses": (
        "io.results.table.MAX_BYTES/GB io.results.table.rows.MAX_NAMES"
    ),
    "files that a `.pvd` or `.pvtu` names": "io.results.meshes.collection.MAX_FILES",
    "lines of a table of stresses": "io.results.table.MAX_LINES",
    "a line of its header": "io.results.table.header._LONGEST_LINE",
    "time to read HDF5, netCDF, Ansys and meshio's files": (
        "io.results.isolated.SECONDS io.results.isolated.SECONDS_PER_BYTE/perMB"
    ),
    "memory to read them, on Linux": (
        "io.results.isolated.MEMORY/GiB io.results.isolated.MEMORY_PER_BYTE"
    ),
    "a file": "io.tables.common.limits.MAX_BYTES/MB io.tables.common.limits.MAX_UNPACKED_BYTES/MB",
    "filled rows": "io.tables.fatigue.specimens.MAX_SPECIMENS io.tables.common.limits.MAX_ROWS",
    "lines, columns and cells": (
        "io.tables.common.limits.MAX_LINES io.tables.common.limits.MAX_COLUMNS "
        "io.tables.common.limits.MAX_CELLS"
    ),
    "a line of text that is aligned with spaces": "io.tables.common.aligned._LONGEST_LINE",
    "the header": "io.tables.common.limits.HEADER_SEARCH",
    "filled rows in a file or sheet with a staircase grid": "io.tables.common.limits.MAX_COLUMNS",
    "series of tests": "study.series.MAX_SERIES",
    "different loads in those series": "study.specimens.MAX_LEVELS",
    "tests in the fit of an S-N field": "study.fitting.MAX_TESTS",
    "the modulus": "models.family.MIN_MODULUS models.family.MAX_MODULUS",
    "a given size exponent": "models.effective_stress.EXPONENTS",
    "a fitted size exponent": "models.effective_stress.FITTED_EXPONENTS",
    "simulated samples, `uncertainty.samples`": "study.schema.MAX_SAMPLES",
    "those samples times the different loads": "study.fitting.MAX_SIMULATED",
    "specimens in a plan": "commands.plan.compute.MAX_SPECIMENS",
    "`reliability.sample_size`": "study.reliability.MAX_SAMPLE_SIZE",
}
UNITS = {"": 1, "MB": 1e6, "GB": 1e9, "GiB": 2**30, "perMB": 1e-6}


def constants(specs):
    """A constant is one number, or the two ends of a range."""
    for spec in specs.split():
        path, _, unit = spec.partition("/")
        module, _, name = path.rpartition(".")
        for value in np.atleast_1d(getattr(import_module(f"wlfem.{module}"), name)):
            yield pytest.approx(value / UNITS[unit])


def test_each_figure_in_the_table_of_limits_is_the_codes():
    table = (DOCS / "limits.md").read_text("utf-8").partition("## Size")[2]
    stated = {
        what: [float(figure.replace(",", "")) for figure in re.findall(r"\d(?:[,.]?\d)*", limit)]
        for what, limit in re.findall(r"^\| (.*?) \| (.*\d.*) \|$", table, re.M)
    }
    assert stated == {what: [*constants(specs)] for what, specs in LIMITS.items()}


def test_the_table_of_material_groups_is_the_codes():
    page = (DOCS / "effective-stress.md").read_text("utf-8").replace("−", "-")
    columns = ("size_exponent", "torsion_ratio", "a_M", "b_M", "a_R", "Rm_min")
    stated = {
        name: dict(zip(columns, map(float, cells.split("|")), strict=True))
        for name, cells in re.findall(r"^\| `([\w-]+)` \|([-\d. |]+)\|$", page, re.M)
    }
    assert stated == {name: group._asdict() for name, group in GROUPS.items()}
