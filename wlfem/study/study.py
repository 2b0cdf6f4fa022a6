"""A `Study` holds all the tables of a study file, once they are checked."""

import os
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wlfem.errors import InputError
from wlfem.field.stress_field import Sampling
from wlfem.loading.channels import Loading
from wlfem.loading.loads import Load
from wlfem.material import Material
from wlfem.models.assessment import Assessment
from wlfem.models.mean_stress import RuleName
from wlfem.models.registry import MODELS, model_class
from wlfem.solver.nominal import Smooth
from wlfem.study import schema
from wlfem.study.document import Document, apply_settings, key_names, named_file, read_document
from wlfem.study.history import HistoryEntry, read_history_entry
from wlfem.study.loads import read_load, read_loading
from wlfem.study.models import (
    LIFE,
    NO_MODEL,
    Data,
    LifeEntry,
    ModelEntry,
    read_life_model,
    read_models,
)
from wlfem.study.objects import document_of
from wlfem.study.parts import AnyPart, check_load, read_any_part, result_files
from wlfem.study.quantities import with_numbers
from wlfem.study.reliability import ReliabilityEntry, read_reliability
from wlfem.study.schema import LifeTable
from wlfem.study.series import SeriesEntry, read_series_entries
from wlfem.study.settings import (
    read_assessment,
    read_life,
    read_material,
    read_mesh,
    read_plan,
    read_reference_specimen,
    read_uncertainty,
)
from wlfem.study.validation import parse

DATA = Path(__file__).parent / "data"
BUILT_IN = "hourglass.toml"
# None stands for the built-in study.
Source = Path | Mapping[str, Any] | None


@dataclass(frozen=True)
class Study:
    """``is_thesis`` holds while a built-in study's part, models and tests are unchanged.

    ``document`` is what the file and --set gave, in plain numbers and before any default.
    ``loading`` is None unless
    the load has channels or a static stress.
    """

    path: Path | None
    document: Document
    title: str
    given_part: AnyPart | None
    load: Load
    loading: Loading | None
    history: HistoryEntry | None
    material: Material
    mean_stress: RuleName | None
    mesh: schema.MeshTable
    assessment: Assessment
    models: dict[str, ModelEntry]
    tests: list[SeriesEntry]
    uncertainty: schema.UncertaintyTable
    plan: schema.PlanTable
    reference_specimen: Smooth
    defects: Document | None
    life_model: LifeEntry | None
    life: LifeTable
    reliability: ReliabilityEntry | None
    folder: Path
    warnings: Sequence[str] = ()
    is_thesis: bool = False

    @property
    def part(self) -> AnyPart:
        """The part to assess, for the commands that cannot do without one."""
        if self.given_part is None:
            raise InputError("part is missing. Add it; `wlfem init` writes an example.")
        return self.given_part

    @property
    def models_on_tests(self) -> dict[str, ModelEntry]:
        """The endurance models whose fit is to [[tests]], and not to [defects]."""
        return {name: entry for name, entry in self.models.items() if not entry.from_defects}

    @property
    def whole_load(self) -> Load | Loading:
        return self.loading or self.load

    def check_single_load(self, what: str) -> None:
        """For a method that knows only one load, scaled as a whole."""
        if self.loading or self.history:
            kinds = (
                "a history or blocks"
                if self.history
                else "a static stress, channels or load.between"
            )
            raise InputError(
                f"{what} cannot take {kinds}: it scales one load of constant amplitude as a whole. "
                "Assess this load with [models.effective_stress] alone."
            )

    @property
    def samplings(self) -> list[Sampling]:
        """The criteria and domains that its models use, each once."""
        models = [entry.model for entry in self.models.values()]
        models += [self.life_model.model.at_cycles(1)] if self.life_model else []
        asked = replace(self.assessment.by_quadrature(), ratio=-1.0)
        return list(dict.fromkeys(map(asked.sampling, models))) or [Sampling(asked.criterion)]

    @property
    def inputs(self) -> list[Path]:
        """Every file that the study reads."""
        parts = [self.given_part, *(entry.specimen for entry in self.tests)]
        paths = [
            *filter(None, [self.path]),
            *(entry.path for entry in self.tests if not entry.table),
        ]
        paths += [path for part in parts if part for path in part.inputs]
        paths += [self.history.path] if self.history and self.history.path else []
        if loading := self.loading:
            for named in (loading.channels, loading.held):
                files = [Path(one.results) for one in named if one.results]
                paths += [path for file in files for path in result_files(file)]
        if isinstance(file := (self.defects or {}).get("file"), str):
            paths.append(named_file(self.folder, file))
        return [path for path in paths if os.path.exists(path)]  # noqa: PTH110 - never raises


def read_source(source: Path | Mapping[str, Any]) -> tuple[Document, list[str]]:
    """A study's tables, and warnings about how they were read."""
    return read_document(source) if isinstance(source, Path) else (document_of(source), [])


def load_study(source: Source, settings: Sequence[str] = (), built_in: str = BUILT_IN) -> Study:
    """The study in a file or a dict, or else the built-in one, with the changes of --set."""
    if source is not None:
        document, warnings = read_source(source)
        apply_settings(document, settings)
        file = source if isinstance(source, Path) else None
        return replace(_check(document, file, file.parent if file else Path()), warnings=warnings)

    path = DATA / built_in
    document, _ = read_document(path)
    # Its own table is in the package, while one named by --set is in the current folder.
    for table in document.get("tests", []):
        table["file"] = str(DATA / table["file"])
    original, before = _check(deepcopy(document), path, Path()), _charted(document)
    apply_settings(document, settings)
    asked = document.get("assessment")
    chart_given = any("handbook_kt" in setting for setting in settings)
    if _charted(document) != before and isinstance(asked, dict) and not chart_given:
        asked.pop("handbook_kt", None)
    life = document.get("life")
    stresses_given = any("stress_ranges" in setting for setting in settings)
    if isinstance(life, dict) and "load_ranges" in life and not stresses_given:
        life.pop("stress_ranges", None)
    _drop_unsuited(document, settings)
    study = _check(document, path, Path())
    return replace(study, is_thesis=_case(study) == _case(original))


def _drop_unsuited(document: Document, settings: Sequence[str]) -> None:
    """The built-in effective-stress model needs the built-in material, and a free surface."""
    models, part = document.get("models"), document.get("part")
    replaced = any(key_names(setting.partition("=")[0]) == ["material"] for setting in settings)
    unsuited = replaced or (isinstance(part, dict) and "results" in part)
    if unsuited and isinstance(models, dict) and not any("effective_stress" in s for s in settings):
        models.pop("effective_stress", None)


def _charted(document: Document) -> tuple[object, object]:
    """What a Kt from a chart was read for."""
    load = document.get("load")
    kind = load.get("kind", "axial") if isinstance(load, dict) else None
    return deepcopy(document.get("part")), kind


def _case(study: Study) -> tuple[object, ...]:
    asked = study.assessment
    traditional = asked.endurance_limit, asked.handbook_kt, asked.ratio
    models = study.models, study.life_model, study.reliability, study.reliability and study.material
    load = study.whole_load, study.history
    return study.given_part, load, models, study.tests, asked.criterion, traditional


def _check(document: Document, path: Path | None, folder: Path) -> Study:
    _check_format(document)
    document = with_numbers(document)
    top = parse(schema.TopLevel, document, "")
    part = None if top.part is None else read_any_part(top.part, "part", folder)
    mesh = read_mesh(top)
    material = read_material(top)
    assessment = read_assessment(top, material)
    one_ratio = not all(name in MODELS and model_class(name).for_design for name in top.models)
    tests = read_series_entries(top.tests, folder, one_ratio)
    load = read_load(top)
    check_load(part, load, "load", "kind")
    specimen = read_reference_specimen(top, tests, part, load, folder)
    data = Data(material, [entry.ratio for entry in tests], top.defects is not None, specimen)
    tests_ratio = tests[0].ratio if tests else None
    models = dict(top.models)
    life_model = read_life_model(models.pop(LIFE), tests_ratio) if LIFE in models else None
    if not (top.models or top.reliability is not None or top.defects is not None):
        raise InputError(NO_MODEL)
    return Study(
        path=path,
        document=document,
        title=top.title,
        given_part=part,
        load=load,
        loading=(loading := read_loading(top, load, part, folder)),
        history=read_history_entry(top, loading, folder),
        material=material,
        mean_stress=top.assessment.get("mean_stress"),
        mesh=mesh,
        assessment=assessment,
        models=read_models(models, data),
        tests=tests,
        uncertainty=read_uncertainty(top),
        plan=read_plan(top),
        reference_specimen=specimen,
        defects=top.defects,
        life_model=life_model,
        life=read_life(top.life),
        reliability=None if top.reliability is None else read_reliability(top.reliability),
        folder=folder,
    )


def _check_format(document: Document) -> None:
    if not any(key.lower() == "format" for key in document):
        raise InputError(
            f"format is missing. Start the file with the line format = {schema.FORMAT}; "
            "`wlfem init` writes an example."
        )
    version = document.get("format")
    if isinstance(version, int) and version != schema.FORMAT:
        raise InputError(
            f"format is {version}, but this wlfem reads format {schema.FORMAT}. Correct it, or "
            "upgrade wlfem if a newer one wrote the file."
        )
