"""A report records what someone needs to repeat it: settings, checksums and versions."""

import hashlib
import json
import platform
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import wlfem
from wlfem.commands.calibrate.compute import Fits
from wlfem.commands.report.results import Results
from wlfem.commands.uncertainty.compute import Uncertainty
from wlfem.errors import InputError
from wlfem.geometry.shapes.shoulder import Shoulder
from wlfem.loading.loads import LoadUnit, load_unit
from wlfem.report.page import Cell, Column, Table
from wlfem.study import schema
from wlfem.study.models import LIFE
from wlfem.study.parts import ImportedPart, Part
from wlfem.study.quantities import unit_of
from wlfem.study.study import DATA, Study

_MOST_LISTED = 20
_LEFT_OUT = ("format", "title", "sweep", "plan")


class Setting(NamedTuple):
    """A dotted key of the study. ``given`` is False for a default."""

    key: str
    value: Any
    unit: str
    given: bool


class InputFile(NamedTuple):
    name: str
    size: int
    sha256: str


def _settings_of(
    given: Mapping[str, Any], defaults: Mapping[str, Any], of_load: LoadUnit, prefix: str = ""
) -> Iterator[Setting]:
    """Of a table and those inside it. Each in a list has the defaults of the same place."""
    values = {**given, **{name: value for name, value in defaults.items() if name not in given}}
    for name, value in values.items():
        key = prefix + name
        if isinstance(value, dict) and name != "where":
            inner = given.get(name, {}), defaults.get(name, {})
            yield from _settings_of(*inner, of_load, f"{key}.")
        elif key == "tests":
            for number, (table, usual) in enumerate(zip(value, defaults[name], strict=True), 1):
                of_tests: LoadUnit = "N" if table["load"] == "axial" else "N*mm"
                yield from _settings_of(table, usual, of_tests, f"{key}.{number}.")
        elif key == "load.channels":
            for number, table in enumerate(value, 1):
                own = load_unit(table["kind"]) if "kind" in table else "factor"
                yield from _settings_of(table, {}, own, f"{key}.{number}.")
        elif (
            key in ("load.history", "load.blocks")
            and isinstance(value, list)
            and len(value) > _MOST_LISTED
        ):
            yield Setting(key, f"{len(value):,} entries, typed in the study", "", True)
        elif value is not None:
            unit = unit_of(name, of_load, values.get("domain", "volume"))
            yield Setting(key, value, unit, name in given)


def settings_tables(settings: Sequence[Setting]) -> list[Table]:
    """One for each table of the study."""
    rows: dict[str, list[list[Cell]]] = {}
    for one in settings:
        table, _, name = one.key.rpartition(".")
        # A derived default, as q from the hardness, has rounding errors that nobody typed.
        text = f"{one.value:g}" if isinstance(one.value, float) and not one.given else None
        value = f"{text or _text(one.value)} {one.unit}".rstrip() + " (default)" * (not one.given)
        rows.setdefault(table, []).append([name, value])
    return [Table("study", "", [Column(f"[{name}]"), Column("")], rows[name]) for name in rows]


def files_table(files: Sequence[InputFile]) -> Table:
    columns = [Column("file"), Column("bytes", ",d"), Column("SHA-256")]
    return Table("files", "Files that were read", columns, files)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key} = {_text(inner)}' for key, inner in value.items())}}}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def study_settings(found: Results) -> list[Setting]:
    """All that the study gives, and the defaults that act on its result."""
    study = found.study
    given = {name: table for name, table in study.document.items() if name not in _LEFT_OUT}
    given["tests"] = [
        {**table, "file": entry.path.name} if entry.table or entry.path.parent == DATA else table
        for table, entry in zip(given.get("tests", []), study.tests, strict=True)
    ]
    settings = _settings_of(given, _defaults(found), _load_unit(study))
    order = list(schema.TopLevel.model_fields)
    return sorted(settings, key=lambda one: order.index(one.key.partition(".")[0]))


@contextmanager
def checksums(study: Study) -> Iterator[list[InputFile]]:
    """Those of the study's files, which must not change during the work. They are computed
    beside it, and the list is filled when it ends."""
    paths = [path for path in dict.fromkeys(study.inputs) if path.is_file()]
    stamps = [*map(_stamp, paths)]
    files: list[InputFile] = []
    with ThreadPoolExecutor(1) as pool:
        computed = pool.map(partial(_input_file, folder=study.folder), paths)
        yield files
        files += computed
    for path, stamp in zip(paths, stamps, strict=True):
        if _stamp(path) != stamp:
            raise InputError(f"{path} changed while the report was made. Run it again.")


def versions(found: Results) -> dict[str, str]:
    names = ["numpy", "scipy", "matplotlib"]
    if is_meshed(found):
        names += ["scikit-fem", "gmsh"]
    known = {"wlfem": wlfem.__version__, "Python": platform.python_version()}
    for name in names:
        try:
            known[name] = metadata.version(name)
        except metadata.PackageNotFoundError:  # as gmsh, from a system's package
            known[name] = "unknown"
    return known


def is_meshed(found: Results) -> bool:
    study = found.study
    used = [study.given_part] if found.uses_part else []
    if found.uses_tests:
        used += [entry.specimen for entry in study.tests if entry.cylinder is None]
    return any(isinstance(part, Part) and part.solver == "fem" for part in used)


def _defaults(found: Results) -> dict[str, Any]:
    study = found.study
    tested, assessed = found.uses_tests, found.assesses_part
    defaults: dict[str, Any] = {
        "models": _model_defaults(found),
        "tests": [{"ratio": entry.ratio} if tested else {} for entry in study.tests],
        "assessment": {},
        "load": {},
        "material": {},
        "uncertainty": {},
    }
    if assessed:
        defaults["assessment"] = schema.AssessmentTable().model_dump()
        defaults["load"]["ratio"] = study.assessment.ratio
    if assessed and (history := study.history):
        defaults["load"] = {"repeats": history.repeats}
        defaults["assessment"] |= {
            key: getattr(study.assessment, key) for key in ("miner", "damage_sum")
        }
    if found.uses_part or tested:
        defaults["assessment"]["criterion"] = study.assessment.criterion.name
    if (
        not study.life_model
        and study.models
        and all(e.model.for_design for e in study.models.values())
    ):
        defaults["assessment"].pop("criterion", None)
    if found.uses_part:
        defaults["part"] = _part_defaults(study)
        if isinstance(study.part, Part):
            defaults["load"]["kind"] = schema.LoadTable().kind
        if study.loading and not study.loading.single:
            defaults["load"] = {k: v for k, v in defaults["load"].items() if k == "repeats"}
    if is_meshed(found):
        defaults |= {"mesh": study.mesh.model_dump(), "material": asdict(study.material)}
    if found.get(Uncertainty):
        defaults["uncertainty"] = study.uncertainty.model_dump()
    elif found.fitted:
        defaults["uncertainty"]["confidence"] = study.uncertainty.confidence
    if study.reliability:
        defaults["reliability"] = study.reliability.table.model_dump(exclude_none=True)
        if study.reliability.table.cantilever:
            defaults["material"]["youngs_modulus"] = study.material.youngs_modulus
    return defaults


def _model_defaults(found: Results) -> dict[str, Any]:
    study = found.study
    models: dict[str, Any] = {name: entry.model for name, entry in study.models.items()}
    if study.life_model:
        models[LIFE] = study.life_model.model
    defaults = {
        name: {key: getattr(model, key) for key in ("domain", "ratio")}
        for name, model in models.items()
        if study.given_part or name in found.fitted
    }
    for name, entry in study.models.items():
        fits = found.get(Fits)
        fit = fits.on_tests.fits.get(name) if fits and fits.on_tests else None
        # A fit to defects does not hold what a fit to tests holds.
        held = () if entry.from_defects and name in found.fitted else entry.model.held
        for key in (*entry.model.from_material, *held) if name in defaults else ():
            if not (fit and key in fit.likelihood.free):
                defaults[name][key] = getattr(entry.model, key)
        if entry.model.for_design and name in defaults:
            del defaults[name]["ratio"]
    if study.life_model and LIFE in found.fitted:
        defaults[LIFE]["method"] = study.life_model.method
    return defaults


def _part_defaults(study: Study) -> dict[str, Any]:
    part = study.part
    if isinstance(part, ImportedPart):
        return {"copies": part.options.copies}
    defaults: dict[str, Any] = {"solver": part.solver}
    if isinstance(part.shape, Shoulder):
        defaults["small_length"] = study.document["part"]["length"] / 2
    return defaults


def _load_unit(study: Study) -> LoadUnit:
    part = study.given_part
    unscaled = isinstance(part, ImportedPart) and part.options.applied_load is None
    return (
        "factor"
        if unscaled or (study.loading and not study.loading.single)
        else load_unit(study.load)
    )


def _input_file(path: Path, folder: Path) -> InputFile:
    try:
        with path.open("rb") as file:
            digest, size = hashlib.file_digest(file, "sha256").hexdigest(), file.tell()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check its rights.") from None
    inside = path.is_relative_to(folder) and path.parent != DATA
    return InputFile(path.relative_to(folder).as_posix() if inside else path.name, size, digest)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
