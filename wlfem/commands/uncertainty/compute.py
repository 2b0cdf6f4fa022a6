"""This bounds a part's load by each model, and tells whether the models differ."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import permutations

from wlfem.commands.endurance.compute import ModelEndurance, by_model
from wlfem.commands.endurance.verdict import leading
from wlfem.commands.registry import Computed
from wlfem.errors import InputError
from wlfem.field.chunks import shown
from wlfem.field.stress_field import StressField
from wlfem.inference.bounds import LoadBounds, PartBounds, Simulation, bounds_without_estimate
from wlfem.inference.fit import Fit
from wlfem.inference.likelihood import Likelihood
from wlfem.inference.region import Interval
from wlfem.models.assessment import Assessment, stress_warnings
from wlfem.models.model import Model
from wlfem.models.resolution import check_resolution
from wlfem.report.units import SHOWN_UNITS
from wlfem.study.cache import Cache
from wlfem.study.defaults import load_remarks
from wlfem.study.design import Design, design_of
from wlfem.study.duty import solve_in_service
from wlfem.study.fittable import fittable
from wlfem.study.fitting import gather_evidence
from wlfem.study.parameters import at_load_ratio, check_part, conversion_remarks
from wlfem.study.solving import solve
from wlfem.study.study import Study

_NO_BOUNDS = (
    "the GPD from [defects] gets no bounds on the load: its main error is that it is uncalibrated "
    "against fatigue tests, which no count of defects can measure. `wlfem calibrate` gives the "
    "intervals of its parameters. For bounds, fit it to [[tests]] in a study without [defects]."
)


@dataclass(frozen=True)
class ModelUncertainty:
    bounds: PartBounds
    median: float | None
    loads: list[LoadBounds]
    design: Design

    def safety_factor(self, at: LoadBounds) -> float | None:
        """From the median load to the one-sided lower bound at a probability."""
        return self.median / at.lower_bound if self.median and at.lower_bound else None


@dataclass(frozen=True)
class Uncertainty(Computed):
    """``differ`` says at each probability whether a `compared` model's load lies outside
    another's recommended interval. It is empty for one model. ``places`` are the leading one's."""

    field: StressField
    confidence: float
    simulation: Simulation
    models: dict[str, ModelUncertainty]
    differ: dict[float, bool]
    places: ModelEndurance


def applies_to(study: Study, cache: Cache) -> Study | None:
    fitted = fittable(study, cache).study
    return (
        fitted if fitted and study.given_part and study.tests and fitted.models_on_tests else None
    )


def compute(study: Study, cache: Cache) -> Uncertainty:
    check_part(study)
    entries, asked = study.models_on_tests, study.uncertainty
    if study.defects is not None and not (entries and study.tests):
        raise InputError(_NO_BOUNDS)
    evidence = gather_evidence(study, cache, entries, asked.samples)
    simulation = Simulation(asked.samples, asked.seed)
    for name, why in () if evidence.is_complete else evidence.without_estimate.items():
        message, likelihood = evidence.why_no_estimate(name), evidence.likelihoods[name]
        if why.cause == "separated":
            model = at_load_ratio(study, name, likelihood.model)
            field = solve(study, cache, study.part, study.whole_load).field
            bounds = _bounds_of_separated_tests(
                likelihood, model, field, study.assessment, asked.confidence, simulation
            )
            message += f"\n{_bounds_sentence(bounds, field, asked.confidence)}"
        raise InputError(message)
    calibration = evidence.calibration()
    fits, remarks = calibration.fits, [*evidence.remarks, *load_remarks(study)]
    converted = {name: at_load_ratio(study, name, fit.model) for name, fit in fits.items()}
    for name, fit in fits.items():
        remarks += conversion_remarks(study, fit.model, converted[name])
    if any(fit.model.ratio != converted[name].ratio for name, fit in fits.items()):
        remarks.append("The bounds take that conversion as exact.")
    solved = solve_in_service(study, cache, converted)
    result = _bounds(study, cache, solved.field, fits, converted)
    warnings = [*calibration.warnings, *solved.warnings, *_overruled(study, fits)]
    for name, model in converted.items():
        sampling = study.assessment.sampling(model)
        warnings += check_resolution(solved.field, model, sampling, result.models[name].median)
    if study.defects is not None:
        warnings.append(f"Left out: {_NO_BOUNDS}")
    return replace(
        result,
        remarks=[*solved.remarks, *remarks],
        warnings=[*warnings, *result.warnings],
        beside_paper=study.is_thesis,
    )


def _bounds(
    study: Study,
    cache: Cache,
    field: StressField,
    fits: Mapping[str, Fit],
    converted: Mapping[str, Model],
) -> Uncertainty:
    """``converted`` has each fit's model for the part's load and finish."""
    assessment, models = study.assessment, {}
    for name, spectrum in assessment.spectra(field, converted).items():
        design = design_of(study, cache, name, converted[name], field, spectrum, fits[name])
        assert design.bounds
        asked = shown(assessment.probabilities, "Bounding the loads")
        loads = [design.widened(design.bounds.at(probability)) for probability in asked]
        median = design.model.load_if_reached(spectrum, 0.5)
        models[name] = ModelUncertainty(design.bounds, median, loads, design)
    differ = {}
    if len(models) > 1:
        for rows in zip(*(by.loads for by in compared(models)), strict=True):
            pairs = permutations(rows, 2)
            outside = ((one.load or float("inf")) not in other.bootstrap for one, other in pairs)
            differ[rows[0].probability] = any(outside)
    warnings = [text for by in models.values() for text in _warnings(field, by, assessment)]
    if assessment.integration == "element-mean":
        warnings.append(
            "One stress for each element makes loads and bounds too high. Design with "
            'assessment.integration = "quadrature".'
        )
    confidence = next(iter(fits.values())).confidence
    lead = leading([by.design for by in models.values()])
    spectrum = models[lead.name].bounds.spectrum
    places = by_model(lead.model, field, spectrum, None, assessment, None)
    simulation = Simulation(study.uncertainty.samples, study.uncertainty.seed)
    return Uncertainty(field, confidence, simulation, models, differ, places, warnings=warnings)


def compared(models: Mapping[str, ModelUncertainty]) -> list[ModelUncertainty]:
    """Weakest links are compared with each other where there are two: tests can tell them apart."""
    links = [by for by in models.values() if not by.design.model.for_design]
    return links if len(links) > 1 else [*models.values()]


def _bounds_of_separated_tests(
    likelihood: Likelihood,
    converted: Model,
    field: StressField,
    assessment: Assessment,
    confidence: float,
    simulation: Simulation,
) -> dict[float, Interval]:
    """The recommended interval at each probability, for tests that give no estimate."""
    (spectrum,) = assessment.spectra(field, {"": converted}).values()
    asked = assessment.probabilities
    intervals = bounds_without_estimate(
        likelihood, spectrum, asked, confidence, simulation, converted
    )
    return dict(zip(asked, intervals, strict=True))


def _warnings(field: StressField, by: ModelUncertainty, assessment: Assessment) -> Iterator[str]:
    fit = by.bounds.fit
    label = fit.model.label
    yield from by.design.warnings
    for name in set(fit.fixed) - {"modulus"}:
        yield f"{label}: {name} is held fixed, so the bounds leave out its uncertainty."
    for name in fit.model.held:
        if getattr(fit.model, name):
            yield f"{label}: {name} is held at its value, so the bounds leave out its uncertainty."
    if unreached := [f"{at.probability:g}" for at in by.loads if at.load is None]:
        reason = by.bounds.model.why_out_of_reach
        yield f"{label} cannot reach P = {', '.join(unreached)}, {reason}."
    reached = [at for at in by.loads if at.load]
    if unbounded := [f"{at.probability:g}" for at in reached if at.bootstrap.lower is None]:
        yield (
            f"{label}: the tests give no lower end at P = {', '.join(unbounded)}. Add tests, "
            "above all at the lowest and the highest loads."
        )
    if by.bounds.draws is None and fit.is_regular and not fit.model.for_design:
        yield f"{label}: the Monte Carlo method needs a closed interval of {fit.model.fitted[0]}."
    loads = [at.load for at in by.loads if at.load]
    yield from stress_warnings(by.bounds.model, field, loads, assessment)


def _overruled(study: Study, fits: dict[str, Fit]) -> Iterator[str]:
    for name, fit in fits.items():
        entry = study.models[name]
        pairs = [(getattr(entry.model, key), getattr(fit.model, key)) for key in fit.names]
        if not entry.missing and any(abs(fitted / given - 1) > 0.01 for given, fitted in pairs):
            yield (
                f"The parameters in models.{name} are not the fit to these tests. These bounds "
                "belong to the fit, while `wlfem endurance` uses the given parameters."
            )


def _bounds_sentence(
    bounds: Mapping[float, Interval], field: StressField, confidence: float
) -> str:
    """The intervals that exist without an estimate, for an error message."""
    unit = SHOWN_UNITS[field.load_unit]
    shown = [
        f"at P = {probability:g}, {' to '.join(unit.text(end) if end else 'open' for end in ends)}"
        for probability, ends in bounds.items()
    ]
    return (
        f"The part's load is still bounded ({100 * confidence:g}% intervals): {'; '.join(shown)}."
    )
