"""This solves one part on many meshes, to tell whether the study's mesh is fine enough."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from wlfem.commands.endurance.compute import Endurance, assess_endurance
from wlfem.commands.registry import Computed
from wlfem.errors import InputError, in_table
from wlfem.field.chunks import shown
from wlfem.field.stress_field import INTEGRATIONS
from wlfem.geometry.meshing.mesher import check_size
from wlfem.geometry.meshing.sizing import MAX_ELEMENTS, THESIS_DENSITIES, Density
from wlfem.geometry.shapes.hourglass import Hourglass
from wlfem.geometry.shapes.shape import Shape
from wlfem.loading.channels import Loading
from wlfem.loading.loads import Load
from wlfem.material import Elastic
from wlfem.models.assessment import Assessment
from wlfem.models.model import Model
from wlfem.solver.elements import ELEMENTS, ElementName
from wlfem.solver.handbook import HandbookKt, handbook_kt
from wlfem.solver.plane_stress import plate_warnings
from wlfem.solver.refine import main_load, solve_part
from wlfem.solver.solved import SolvedPart
from wlfem.study.cache import Cache
from wlfem.study.parameters import parameters_of
from wlfem.study.parts import ImportedPart
from wlfem.study.solving import refined_mesh, solve
from wlfem.study.study import Study

KT_TOLERANCE, LOAD_TOLERANCE = 0.005, 0.001
# A mesh that only illustrates is left out above this size: an even mesh of a sharp notch is huge.
ILLUSTRATION_LIMIT = 30_000


@dataclass(frozen=True)
class Trial:
    name: str
    element: ElementName
    density: Density

    @property
    def graded(self) -> bool:
        """Whether this is a mesh that a study can ask for."""
        return self.density == Density(self.density.elements_in_radius)


def _graded(element: ElementName, *counts: int) -> list[Trial]:
    return [Trial(f"{element}-{count}", element, Density(count)) for count in counts]


# The thesis names no element for its Table 3.1; its slow convergence suggests the linear one.
DENSITY_TRIALS = [Trial(name, "quad4r", density) for name, density in THESIS_DENSITIES.items()]
_EXTRAPOLATED_FROM = _graded("quad8r", 25, 50, 100)
ELEMENT_TRIALS = [
    *_graded("quad4r", 12, 20, 40, 80),
    *_graded("quad8r", 6, 12),
    *_EXTRAPOLATED_FROM,
    *_graded("tri6", 12, 25),
]


@dataclass(frozen=True)
class Extrapolation:
    """``order`` is the observed one, or None where the values do not settle steadily."""

    value: float
    error: float
    order: float | None


@dataclass(frozen=True)
class MeshResult:
    """``loads`` are each model's median."""

    trial: Trial
    solved: SolvedPart
    loads: dict[str, float | None]
    seconds: float


@dataclass(frozen=True)
class Convergence(Computed):
    """``loads`` are the converged medians, and ``own`` is the mesh that the study asks for."""

    meshes: list[MeshResult]
    own: MeshResult
    kt: Extrapolation
    loads: dict[str, float | None]
    handbook: HandbookKt
    chart_kt: float | None
    labels: dict[str, str]

    def kt_error(self, mesh: MeshResult) -> float:
        return mesh.solved.field.kt / self.kt.value - 1

    def load_error(self, mesh: MeshResult) -> float:
        """The largest relative error among the models' loads, with its sign."""
        pairs = [(mesh.loads[name], converged) for name, converged in self.loads.items()]
        return max((load / best - 1 for load, best in pairs if load and best), key=abs, default=0)

    def is_enough(self, mesh: MeshResult) -> bool:
        return (
            abs(self.kt_error(mesh)) <= KT_TOLERANCE
            and abs(self.load_error(mesh)) <= LOAD_TOLERANCE
        )

    def series(self, element: ElementName) -> list[MeshResult]:
        """The graded meshes of one element, from coarse to fine."""
        graded = [m for m in self.meshes if m.trial.element == element and m.trial.graded]
        return sorted(graded, key=lambda mesh: mesh.solved.field.elements)

    def coarsest_enough(self, element: ElementName) -> MeshResult | None:
        """Every finer mesh must be enough too, so that errors that cancel by luck do not count."""
        coarsest = None
        for mesh in reversed(self.series(element)):
            if not self.is_enough(mesh):
                break
            coarsest = mesh
        return coarsest


@dataclass(frozen=True)
class Resolved(Computed):
    """Another solver's mesh, which we cannot refine, assessed by both kinds of integration."""

    file_name: str
    exact: Endurance
    by_element_mean: Endurance


def compute(study: Study, cache: Cache) -> Convergence | Resolved:
    part = study.part
    if not isinstance(part, ImportedPart) and part.solver == "nominal":
        raise InputError('part.solver is "nominal", which has no mesh to study. Set it to "fem".')
    if study.is_thesis:  # its meshes are judged by its own models
        models = {name: one for name, one in study.models.items() if not one.model.for_design}
        study = replace(study, models=models)
    given, asked = parameters_of(study, cache), study.mesh.elements_in_radius
    if study.history:
        given.remarks.append("The history is left out: these loads are of a constant amplitude.")
    if isinstance(part, ImportedPart):
        solved = solve(study, cache, part, study.whole_load)
        exact = assess_endurance(solved.field, given.models, study.assessment.by_quadrature(), None)
        return replace(
            resolved(part, exact),
            remarks=[*solved.remarks, *given.remarks],
            warnings=[*given.warnings, *solved.warnings, *exact.warnings],
        )
    if asked == "auto":
        density = refined_mesh(study, cache, part, given.models).density
    else:
        density = Density(asked)
    own = study.mesh.element, density
    with in_table("mesh"):
        result = _on_many_meshes(
            part.shape, study.whole_load, study.material, own, given.models, study.assessment
        )
    warnings = [*given.warnings, *part.shape.warnings(), *result.warnings]
    return replace(result, remarks=given.remarks, warnings=warnings, beside_paper=study.is_thesis)


def resolved(part: ImportedPart, result: Endurance) -> Resolved:
    """From a result by either kind of integration."""
    models = {name: by.model for name, by in result.models.items()}
    exact, by_mean = (
        result
        if asked == result.assessment
        else assess_endurance(result.field, models, asked, None)
        for asked in (replace(result.assessment, integration=kind) for kind in INTEGRATIONS)
    )
    return Resolved(part.path.name, exact, by_mean, warnings=exact.warnings)


def _on_many_meshes(
    part: Shape,
    load: Load | Loading,
    material: Elastic,
    own: tuple[ElementName, Density],
    models: Mapping[str, Model],
    assessment: Assessment,
) -> Convergence:
    main = main_load(part, load)
    own_trial = Trial(f"{own[0]}-{own[1].elements_in_radius}", *own)
    sizes = {own_trial: _estimate(part, own_trial)}
    check_size(sizes[own_trial], own_trial.density)
    needed = [*_EXTRAPOLATED_FROM, own_trial]
    densities = DENSITY_TRIALS if isinstance(part, Hourglass) else []
    trials = list(dict.fromkeys([*densities, *ELEMENT_TRIALS, own_trial]))
    sizes |= {trial: _estimate(part, trial) for trial in trials if trial != own_trial}
    _refuse_if_out_of_reach(sizes[_EXTRAPOLATED_FROM[-1]])
    left_out = [t for t in trials if t not in needed and sizes[t] > ILLUSTRATION_LIMIT]
    # The study's own mesh goes first: if it is refused, that is at once.
    order = sorted((t for t in trials if t not in left_out), key=lambda t: t != own_trial)
    results = {
        trial: _run(trial, part, load, material, models, assessment)
        for trial in shown(order, "Meshing and solving")
    }

    finest = results[_EXTRAPOLATED_FROM[-1]].solved
    warnings = plate_warnings(part, main, material, finest.field.kt, solve_part)
    if left_out:
        warnings.append(
            f"Left out, as each would have over {ILLUSTRATION_LIMIT:,} elements on this part: "
            f"{', '.join(trial.name for trial in left_out)}."
        )
    return Convergence(
        meshes=[results[trial] for trial in trials if trial in results],
        own=results[own_trial],
        kt=extrapolate([results[trial].solved.field.kt for trial in _EXTRAPOLATED_FROM]),
        loads=_medians(finest, models, assessment.by_quadrature()),
        handbook=handbook_kt(part, main),
        chart_kt=assessment.handbook_kt,
        labels={name: model.label for name, model in models.items()},
        warnings=warnings,
    )


def _estimate(part: Shape, trial: Trial) -> float:
    return part.estimate_elements(trial.density, ELEMENTS[trial.element].cell_name)


def _refuse_if_out_of_reach(finest: float) -> None:
    if finest > MAX_ELEMENTS:
        raise InputError(
            f"The finest mesh of a convergence study would have about {finest:,.0f} elements on "
            f"this part; the limit is {MAX_ELEMENTS:,}. Model a shorter piece."
        )


def _run(
    trial: Trial,
    part: Shape,
    load: Load | Loading,
    material: Elastic,
    models: Mapping[str, Model],
    assessment: Assessment,
) -> MeshResult:
    start = time.perf_counter()
    solved = solve_part(part, load, trial.element, trial.density, material)
    seconds = time.perf_counter() - start
    return MeshResult(trial, solved, _medians(solved, models, assessment), seconds)


def _medians(
    solved: SolvedPart, models: Mapping[str, Model], assessment: Assessment
) -> dict[str, float | None]:
    spectra = assessment.spectra(solved.assessed, models)
    return {name: model.load_if_reached(spectra[name], 0.5) for name, model in models.items()}


def extrapolate(values: Sequence[float]) -> Extrapolation:
    """From the values on three meshes, each with elements half the size of the one before.

    The error is the last change, which bounds the distance to the limit at any order above one.
    Without such an order the finest value stands, and the error is the spread of all three.
    """
    coarse, middle, fine = values
    first, last = middle - coarse, fine - middle
    if last == 0 or first / last < 2:
        return Extrapolation(fine, max(values) - min(values), None)
    return Extrapolation(fine + last / (first / last - 1), abs(last), math.log2(first / last))
