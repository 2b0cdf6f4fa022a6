"""This finds the load at each probability of failure, by each model and the traditional way."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wlfem.commands.endurance.working import Working, working_of
from wlfem.commands.registry import Computed
from wlfem.field.spectrum import Spectrum
from wlfem.field.stress_field import StressField
from wlfem.field.stresses import Proportional, Subsurface
from wlfem.loading.criterion import Criterion
from wlfem.loading.loads import Combined, LoadKind
from wlfem.loading.tensors import principal
from wlfem.models.assessment import Assessment, stress_warnings
from wlfem.models.hot_spots import HotSpot, hot_spots
from wlfem.models.model import Model
from wlfem.models.resolution import Resolution, concentration_warning, resolution_of
from wlfem.models.risk_map import Region, RiskMap, regions, risk_map
from wlfem.solver.nominal import Smooth, smooth_spectrum
from wlfem.solver.solved import MeshUsed
from wlfem.study.cache import Cache
from wlfem.study.design import Design, design_of
from wlfem.study.duty import solve_in_service
from wlfem.study.parameters import allowed_amplitude, parameters_of
from wlfem.study.study import Study

# Charts are read to a few percent.
_CHART_TOLERANCE = 0.1


@dataclass(frozen=True)
class Reference:
    """The smooth specimen that a part is compared with, under the same kind of load."""

    specimen: Smooth
    load: LoadKind


@dataclass(frozen=True)
class Factors:
    """``notch_factor`` Kf is the specimen's nominal strength over the part's. ``size_factor`` is
    the part's peak stress over the specimen's: above 1 where less material is highly stressed."""

    notch_factor: float
    size_factor: float


@dataclass(frozen=True)
class LoadAt:
    """``load`` and ``peak_stress`` are None where the model cannot reach the probability."""

    probability: float
    load: float | None
    peak_stress: float | None


class Shown(NamedTuple):
    """By the page's criterion: the stress at each hot spot, and the peak stress per unit load
    where that is not the model's own."""

    peak: float | None
    at_spots: list[float]


@dataclass(frozen=True)
class ModelEndurance:
    """Effective size, regions and hot spots hold at ``typical_load``: the median, if in reach.

    ``subsurface`` holds at the lowest probability, as that is the one to design with.
    ``element_mean_error`` is that load's relative excess over the one by quadrature.
    """

    model: Model
    spectrum: Spectrum
    loads: list[LoadAt]
    max_probability: float
    typical_probability: float
    typical_load: float
    effective_size: float | None
    regions: list[Region]
    probability_at_amplitude: float | None
    element_mean_error: float | None
    hot_spots: list[HotSpot]
    factors: Factors | None
    cells: RiskMap
    resolution: Resolution | None
    shown: Shown
    subsurface: Subsurface | None

    def peak_at(self, load: float) -> float:
        """The peak stress by the page's criterion."""
        return load * (self.shown.peak or self.spectrum.at(load).peak)


@dataclass(frozen=True)
class Traditional:
    """The loads from our Kt and from the one read from a chart."""

    load: float | None = None
    handbook_load: float | None = None


@dataclass(frozen=True)
class Endurance(Computed):
    """``calibrated`` names the models that were fitted first. A page shows all stress by one
    ``criterion``: that of the models, or the assessment's where they differ. Plots show the
    loads of the ``marked`` design, or else of the leading one."""

    field: StressField
    assessment: Assessment
    reference: Reference | None
    models: dict[str, ModelEndurance]
    traditional: Traditional
    criterion: Criterion
    mesh: MeshUsed | None = None
    calibrated: Sequence[str] = ()
    designs: Sequence[Design] = ()
    marked: Design | None = None
    working: Mapping[str, Working] = dataclasses.field(default_factory=dict)

    @property
    def cycle(self) -> str:
        """The kind of cycle in a few words, for a title."""
        loading = self.designs[0].study.loading if self.designs else None
        if self.field.duty:
            return "the study's history"
        if loading and not loading.single:
            return "the study's cycle"
        return f"R = {self.assessment.ratio:g}{' with static stress' if loading else ''}"


def applies_to(study: Study, cache: Cache) -> Study | None:
    if not (study.given_part and study.models):
        return None
    from wlfem.study.fittable import fittable, without

    return without(study, *fittable(study, cache).lost)


def compute(study: Study, cache: Cache) -> Endurance:
    given = parameters_of(study, cache)
    assessment = replace(study.assessment, endurance_limit=allowed_amplitude(study))
    solved = solve_in_service(study, cache, given.models)
    reference = None
    if solved.field.nominal_stress and not (isinstance(study.load, Combined) or solved.field.terms):
        reference = Reference(study.reference_specimen, study.load)
    result = assess_endurance(solved.field, given.models, assessment, reference)
    warnings = [*given.warnings, *solved.warnings]
    designs = [
        design_of(study, cache, name, by.model, solved.field, by.spectrum, fit)
        for name, by in result.models.items()
        for fit in [given.fits.get(name) if by.model.for_design else None]
    ]
    warnings += [text for design in designs for text in design.warnings]
    working = {
        one.name: working_of(one, assessment.stresses(solved.field, one.model), by.hot_spots)
        for one, by in zip(designs, result.models.values(), strict=True)
    }
    needs_rule = not all(model.for_design for model in given.models.values())
    if study.assessment.endurance_limit and assessment.endurance_limit is None and needs_rule:
        warnings.append(
            "The traditional method is left out: the endurance limit is for a fully reversed load, "
            f"and this one has R = {assessment.ratio:g}. Choose an assessment.mean_stress rule."
        )
    return replace(
        result,
        mesh=solved.mesh,
        designs=designs,
        working={name: found for name, found in working.items() if found},
        calibrated=given.calibrated,
        remarks=[*solved.remarks, *given.remarks],
        warnings=[*warnings, *result.warnings],
        beside_paper=study.is_thesis,
    )


def assess_endurance(
    field: StressField,
    models: Mapping[str, Model],
    assessment: Assessment,
    reference: Reference | None,
) -> Endurance:
    spectra = assessment.spectra(field, models)
    exact = {}
    if assessment.integration == "element-mean":
        exact = assessment.by_quadrature().spectra(field, models)
    results = {
        name: by_model(model, field, spectra[name], exact.get(name), assessment, reference)
        for name, model in models.items()
    }
    criteria = {name: assessment.sampling(model).criterion for name, model in models.items()}
    shown = (
        next(iter(criteria.values())) if len({*criteria.values()}) == 1 else assessment.criterion
    )
    for name in (name for name, criterion in criteria.items() if criterion != shown):
        results[name] = _shown_by(shown, field, assessment, results[name], spectra.values())
    warnings = [text for by in results.values() for text in _warnings(field, by, assessment)]
    warnings = [*dict.fromkeys(warnings), *_traditional_warnings(field, assessment)]
    return Endurance(
        field,
        assessment,
        reference,
        results,
        _traditional(field, assessment, spectra),
        shown,
        warnings=warnings,
    )


def by_model(
    model: Model,
    field: StressField,
    spectrum: Spectrum,
    exact: Spectrum | None,
    assessment: Assessment,
    reference: Reference | None,
) -> ModelEndurance:
    loads = []
    for probability in assessment.probabilities:
        load = model.load_if_reached(spectrum, probability)
        loads.append(LoadAt(probability, load, load and load * spectrum.at(load).peak))
    limit = model.max_probability(spectrum)
    typical = 0.5 if model.load_if_reached(spectrum, 0.5) else limit / 2
    load = float(model.load(spectrum, typical))
    # Where a mean stress at the strength decides the load, P jumps there and no size is effective.
    reached = float(model.probability(spectrum, load))
    jumps = reached < 0.99 * typical
    amplitude = assessment.amplitude
    notch = None
    if reference and field.nominal_stress:
        notch = _factors(model, spectrum, field.nominal_stress, reference, assessment)
    cells = risk_map(model, field, assessment.sampling(model), load)
    spots = _hot_spots(stresses := assessment.stresses(field, model), load, cells)
    return ModelEndurance(
        model=model,
        spectrum=spectrum,
        loads=loads,
        max_probability=limit,
        typical_probability=reached if jumps else typical,
        typical_load=load,
        effective_size=None if jumps else float(model.effective_size(spectrum, load)),
        regions=regions(model, spectrum, load),
        probability_at_amplitude=amplitude and float(model.probability(spectrum, amplitude)),
        element_mean_error=load / float(model.load(exact, typical)) - 1 if exact else None,
        hot_spots=spots,
        shown=Shown(None, [spot.peak_stress for spot in spots]),
        subsurface=stresses.subsurface(min(filter(None, (at.load for at in loads)), default=load)),
        cells=cells,
        resolution=resolution_of(field, model.domain, cells.risk),
        factors=notch,
    )


def _shown_by(
    criterion: Criterion,
    field: StressField,
    assessment: Assessment,
    by: ModelEndurance,
    spectra: Collection[Spectrum],
) -> ModelEndurance:
    stress = criterion.measure(assessment.ratio)(field.nodal_stress(criterion, assessment.ratio))
    peak = max((one.peak for one in spectra if one.criterion == criterion), default=stress.max())
    at_spots = [by.typical_load * float(stress[spot.node]) for spot in by.hot_spots]
    return replace(by, shown=Shown(float(peak), at_spots))


def _hot_spots(stresses: Proportional, load: float, risks: RiskMap) -> list[HotSpot]:
    field, sampling = stresses.field, stresses.sampling
    stress = stresses.on_nodes(load, in_domain=True).max(axis=-1)
    cells = [block.cells for block in field.blocks_of(sampling.domain)]
    spots = hot_spots(field.points, cells, stress, risks.risk)
    if field.origin.labelled:
        return spots
    # Rounding must not decide which of a plate's two equal sides comes first.
    return sorted(spots, key=lambda spot: -spot.share * (1 + 1e-3 * (spot.position[0] >= 0)))


def _traditional(
    field: StressField, assessment: Assessment, spectra: Mapping[str, Spectrum]
) -> Traditional:
    limit, chart = assessment.endurance_limit, assessment.handbook_kt
    if limit is None or not field.in_phase:
        return Traditional()
    if field.nominal_stress is None:
        opening = np.abs(principal(field.nodal_stress())).max()
        # The limit has been converted for any mean stress, which must not count twice.
        peaks = [
            one.peak
            for one in spectra.values()
            if one.ratio == -1 or not (one.criterion and one.criterion.takes_mean)
        ]
        return Traditional(limit / max([float(opening), *peaks]))
    # The limit is for normal stress. Where shear makes the von Mises peak the higher, that counts.
    nominal = field.nominal_stress * max(field.kt_von_mises / field.kt, 1)
    return Traditional(
        traditional_load(limit, nominal, field.kt),
        chart and traditional_load(limit, nominal, chart),
    )


def _traditional_warnings(field: StressField, assessment: Assessment) -> Iterator[str]:
    chart = assessment.handbook_kt
    if chart and field.nominal_stress and abs(chart / field.kt - 1) > _CHART_TOLERANCE:
        yield (
            f"assessment.handbook_kt ({chart:g}) is far from this part's Kt ({field.kt:.3f}). "
            "Was it read for other dimensions?"
        )


def _warnings(field: StressField, result: ModelEndurance, assessment: Assessment) -> Iterator[str]:
    label = result.model.label
    unreached = [f"{at.probability:g}" for at in result.loads if at.load is None]
    if unreached:
        yield (
            f"{label} cannot reach P = {', '.join(unreached)}: at any load its probability stays "
            f"below {result.max_probability:.6g}, {result.model.why_out_of_reach}."
        )
    if result.resolution and result.resolution.doubtful:
        yield concentration_warning(label, result.resolution)
    if result.element_mean_error is not None:
        yield (
            f"{label}: one stress for each element moves the load by "
            f"{result.element_mean_error:+.2%} from the integral; a higher load is unsafe. "
            'Design with assessment.integration = "quadrature".'
        )
    loads = [*(at.load for at in result.loads), assessment.amplitude]
    yield from stress_warnings(result.model, field, [*filter(None, loads)], assessment)


def traditional_load(endurance_limit: float, nominal_stress: float, kt: float) -> float:
    """The load amplitude, for a limit in MPa and a nominal stress per unit load."""
    return endurance_limit / (kt * nominal_stress)


def _factors(
    model: Model,
    spectrum: Spectrum,
    nominal_stress: float,
    reference: Reference,
    assessment: Assessment,
) -> Factors | None:
    """None where either cannot reach its median."""
    smooth = smooth_spectrum(reference.specimen, reference.load, assessment.sampling(model))
    strength, load = model.load_if_reached(smooth, 0.5), model.load_if_reached(spectrum, 0.5)
    if strength is None or load is None:
        return None
    return Factors(
        strength / (load * nominal_stress), load * spectrum.peak / (strength * smooth.peak)
    )
