"""A design holds the loads that a part may carry by one model, and what they rest on.

The allowable load is load · exp(−√(d² + z² s²)). d = ln(load / the tests' lower bound), z is the
normal quantile of the confidence, and s is the model's error. Only a model for design knows its s.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wlfem.field.spectrum import Spectrum
from wlfem.field.stress_field import Sampling, StressField
from wlfem.loading.channels import Loading, Static
from wlfem.loading.loads import Combined
from wlfem.models.effective_stress import CYCLE_ERROR, EffectiveStress, size_error
from wlfem.models.family import scatter_text
from wlfem.models.model import Model
from wlfem.models.probability import probability_of
from wlfem.solver.nominal import smooth_spectrum
from wlfem.study.cache import Cache
from wlfem.study.damage import Damage
from wlfem.study.defaults import domain_warnings, ignored_finish, static_warnings
from wlfem.study.models import TYPICAL
from wlfem.study.specimens import ReadTests, Specimen, usable_tests
from wlfem.study.study import Study
from wlfem.study.woehler import needed_line

if TYPE_CHECKING:
    from wlfem.inference.bounds import LoadBounds, PartBounds
    from wlfem.inference.fit import Fit

# A part whose effective size is below this share of the specimens' is beyond a weakest link.
_FAR_SMALLER = 0.01
# The service loads, over the median strength, that are no slip of a unit.
_PLAUSIBLE = 0.01, 10
# How far Weibull's model overrates the round bars of docs/validity.md, on average.
OVERRATED = 0.52
# The least probability that tests can say anything of; and ln H over which a bound is sought.
LEAST_PROBABILITY, _LOG_RISKS = 1e-9, (-70.0, 3.0)
BEYOND_TESTS = "A probability below 1e-9 is beyond what tests can support."


class DesignLoad(NamedTuple):
    """``load`` is the best estimate, and ``lower_bound`` the one-sided bound from the tests."""

    probability: float
    load: float | None
    lower_bound: float | None
    allowable_load: float | None
    margin: float | None


class ModelError(NamedTuple):
    """``deviation`` is the standard deviation of ln load by which the model may miss this part."""

    deviation: float
    effective_size: float
    tested_size: float


class Service(NamedTuple):
    """The service load, its probability of failure, and the upper bound on that, if one exists."""

    load: float
    probability: float
    upper_bound: float | None


@dataclass(frozen=True, eq=False)
class Design:
    """It has ``bounds`` only where a fit to tests stands behind it, and ``damage`` only under a
    history."""

    study: Study
    name: str
    model: Model
    loads: list[DesignLoad]
    bounds: "PartBounds | None"
    error: ModelError | None
    service: Service | None
    warnings: list[str]
    damage: Damage | None = None

    def widened(self, at: "LoadBounds") -> "LoadBounds":
        """Under a history, with the doubt about a Wöhler line that comes from tests."""
        if not (self.damage and self.damage.line.fitted and self.study.history and at.load):
            return at
        damage, load, confidence = self.damage, at.load, self.study.uncertainty.confidence
        down, up = damage.line_shifts(load, self.study.history.repeats, (1 + confidence) / 2)

        def end(bound: float | None, side: int, shift: float) -> float | None:
            return bound and damage.shifted(
                load, side * math.hypot(damage.distance(load, bound), shift)
            )

        intervals = {
            name: one._replace(lower=end(one.lower, -1, down), upper=end(one.upper, 1, up))
            for name, one in vars(at).items()
            if hasattr(one, "upper")
        }
        lower = next(one.lower_bound for one in self.loads if one.probability == at.probability)
        return replace(at, **intervals, lower_bound=lower)

    @property
    def lowest(self) -> DesignLoad:
        """At the lowest probability that was asked for."""
        return min(self.loads, key=lambda at: at.probability)


def design_of(
    study: Study,
    cache: Cache,
    name: str,
    model: Model,
    field: StressField,
    spectrum: Spectrum,
    fit: "Fit | None",
) -> Design:
    """``model`` is for the part's load and finish. Without a ``fit``, its parameters are exact."""
    work = partial(_design, study, cache, name, model, field, spectrum, fit)
    return cache.once(("design", name, model, field, fit, study.assessment), work)


def _design(
    study: Study,
    cache: Cache,
    name: str,
    model: Model,
    field: StressField,
    spectrum: Spectrum,
    fit: "Fit | None",
) -> Design:
    bounds = _bounds(study, fit, spectrum, model) if fit else None
    error = _model_error(study, model, field, spectrum, fit) if model.for_design else None
    confidence = study.uncertainty.confidence
    spread = NormalDist().inv_cdf(confidence) * error.deviation if error else 0

    damage, of_line = None, 0.0
    if field.duty and isinstance(model, EffectiveStress):
        damage = Damage(model, spectrum, needed_line(study, cache, model))
        at = float(model.load(spectrum, min(study.assessment.probabilities)))
        of_line = damage.line_shifts(at, field.duty.history.repeats, confidence).down

    def lowered(probability: float, lower: float | None, more: float) -> float | None:
        if not error or (bounds and lower is None):
            return lower
        load = float(model.load(spectrum, probability))
        if damage:
            return damage.shifted(
                load, -math.hypot(damage.distance(load, lower or load), of_line, more)
            )
        return load * math.exp(-math.hypot(math.log(load / (lower or load)), more))

    def allowable(probability: float, lower: float | None) -> float | None:
        return lowered(probability, lower, spread)

    given = study.assessment.amplitude or (1.0 if field.load_unit == "factor" else None)
    loads, service = [], None
    for probability in study.assessment.probabilities:
        lower = bounds.lower_bound(probability) if bounds else None
        load, allowed = model.load_if_reached(spectrum, probability), allowable(probability, lower)
        margin = allowed / given if allowed and given else None
        lower = lowered(probability, lower, 0) if of_line and lower else lower
        loads.append(DesignLoad(probability, load, lower, allowed, margin))
    if given:
        risk, start = float(model.probability(spectrum, given)), min(loads).probability
        upper = _upper_bound(allowable, bounds, given, start) if bounds or error else None
        service = Service(given, risk, upper and max(upper, risk))
    design = Design(study, name, model, loads, bounds, error, service, [], damage)
    if damage and (highest := max(loads)).load:
        design.warnings.extend(damage.warnings(highest.load, highest.probability))
    if not model.for_design:
        design.warnings.extend(ignored_finish(study, model.label))
        design.warnings.extend(_size_warning(study, cache, model, spectrum))
    if name == next(iter(study.models), name):
        design.warnings.extend(_unit_warning(design, field, spectrum))
    design.warnings.extend(domain_warnings(study, name))
    design.warnings.extend(static_warnings(study, model, field))
    design.warnings.extend(_fixed_modulus_warning(design, spectrum))
    return design


def _bounds(study: Study, fit: "Fit", spectrum: Spectrum, model: Model) -> "PartBounds":
    # Inference loads much of SciPy, which a study with given parameters should not wait for.
    from wlfem.inference.bounds import PartBounds, Simulation
    from wlfem.study.fitting import check_samples

    check_samples(study.uncertainty.samples, len(fit.likelihood.tested))
    simulation = Simulation(study.uncertainty.samples, study.uncertainty.seed)
    return PartBounds(fit, spectrum, simulation, model)


def _model_error(
    study: Study, model: Model, field: StressField, spectrum: Spectrum, fit: "Fit | None"
) -> ModelError:
    """Given parameters count as tests on the reference size, in fully reversed normal stress."""
    size = float(model.effective_size(spectrum, model.load(spectrum)))
    sizes = [model.parameters()["reference_size"]]
    cycles = [(False, -1.0)]
    if fit:
        sizes = [float(fit.model.effective_size(one, 1)) for one in fit.likelihood.spectra]
        cycles = [(entry.load == "torsion", entry.ratio) for entry in study.tests]
    nearest = min(sizes, key=lambda tested: abs(math.log(size / tested)))
    loading = study.loading or Loading.of(study.load, study.assessment.ratio, Static())
    (first, *more), cycle_error = loading.channels, CYCLE_ERROR
    if not (more or loading.has_static or field.origin.labelled):
        means = field.duty.history.ratios if field.duty else first.mean / abs(first.amplitude)
        for torsion, ratio in cycles:
            as_tested = np.allclose(means, (1 + ratio) / (1 - ratio), rtol=0, atol=1e-3)
            cycle_error *= not (as_tested and torsion == (first.kind == "torsion"))
    return ModelError(math.hypot(size_error(size, nearest), cycle_error), size, nearest)


def _upper_bound(
    allowable: Callable[[float, float | None], float | None],
    bounds: "PartBounds | None",
    load: float,
    probability: float,
) -> float | None:
    """The probability at which this load is just allowable.

    The bootstrap calibrates the tests' bound at one ``probability``, and then again at the result.
    """
    for _ in range(2 if bounds else 1):
        calibrated_at = min(max(probability, LEAST_PROBABILITY), 0.99)
        region = bounds.bootstrap.lower_region(bounds.part, calibrated_at) if bounds else None
        if bounds and not region:
            return None
        low, high = _LOG_RISKS
        for _ in range(24):
            probability = float(probability_of(np.array(middle := (low + high) / 2)))
            lower = region.load(bounds.part, probability).lower if bounds and region else None
            low, high = (
                (middle, high) if (allowable(probability, lower) or 0) < load else (low, middle)
            )
    return probability if high < _LOG_RISKS[1] else 1.0


def _unit_warning(design: Design, field: StressField, spectrum: Spectrum) -> Iterator[str]:
    """A result file's own load may be a unit load, so only a load that the study gives counts."""
    study, median = design.study, design.model.load_if_reached(spectrum, 0.5)
    channels = study.loading and not study.loading.single and not field.origin.labelled
    combined = isinstance(study.load, Combined) and study.document.get("load", {}).get("kind")
    if not (
        design.service
        and median
        and (study.assessment.amplitude or study.history or channels or combined)
    ):
        return
    if not _PLAUSIBLE[0] <= (share := design.service.load / median) <= _PLAUSIBLE[1]:
        size = f"{share:.3g} times" if share > 1 else f"1/{float(f'{1 / share:.2g}'):,.0f} of"
        yield (
            f"The service load is {size} the part's median strength, which usually means a wrong "
            'unit. A bare number is in N or N·mm; write the unit, as in "1700 Nm" or "20 kN".'
        )


def _size_warning(study: Study, cache: Cache, model: Model, spectrum: Spectrum) -> Iterator[str]:
    """A model without a modulus is measured by that of a typical steel."""
    parameters, whose = model.parameters(), "the specimens'"
    modulus, spectra = parameters.get("modulus", TYPICAL.modulus), []
    if all(entry.cylinder for entry in study.tests):
        spectra = [Specimen(study, cache, entry).spectrum(model) for entry in study.tests]
    elif isinstance(tests := usable_tests(study, cache), ReadTests):
        spectra = tests.spectra(model)
    sizes = [float(one.effective_size(modulus)) for one in spectra]
    if not sizes:
        smooth = smooth_spectrum(study.reference_specimen, "axial", Sampling(domain=model.domain))
        sizes, whose = [parameters.get("reference_size", smooth.total_size)], "the reference size"
    if (share := float(spectrum.effective_size(modulus)) / min(sizes)) < _FAR_SMALLER:
        yield (
            f"{model.label}: the part's effective size is 1/{float(f'{1 / share:.2g}'):,.0f} of "
            f"{whose}. Carried that far, this kind of model has proved unsafe: Weibull's overrates "
            f"20 notched bars of MIL-HDBK-5J by {OVERRATED:.0%} on average. Design with "
            "[models.effective_stress]."
        )


def _fixed_modulus_warning(design: Design, spectrum: Spectrum) -> Iterator[str]:
    if not (design.bounds and "modulus" in (fit := design.bounds.fit).fixed):
        return
    from wlfem.inference.fit import Fit, fit_model

    half, at = fit.model.parameters()["modulus"] / 2, design.lowest
    other, fall = fit_model(fit.likelihood.within((half, half)), fit.confidence), ""
    if isinstance(other, Fit) and at.lower_bound:
        bound = _bounds(design.study, other, spectrum, design.model).lower_bound(at.probability)
        change = (bound or 0) / at.lower_bound - 1
        fall = (
            f" At half that modulus the bound at P = {at.probability:g} would "
            f"{'rise' if change > 0 else 'fall'} by {abs(change):.0%}."
        )
    yield (
        f"{design.model.label}: the {scatter_text(2 * half)} is held fixed, so the bounds leave "
        f"out its uncertainty.{fall} Give modulus_range in its place."
    )
