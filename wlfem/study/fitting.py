"""This fits a study's models to its tests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wlfem.errors import InputError
from wlfem.field.spectrum import SIZE_UNITS, Spectrum
from wlfem.inference.calibration import Calibration, calibrate, explain_no_estimate
from wlfem.inference.fit import Fit, fit_cautiously
from wlfem.inference.life.calibration import LifeCalibration
from wlfem.inference.life.fit import LifeFit
from wlfem.inference.likelihood import EXPONENT, Likelihood
from wlfem.inference.no_estimate import NoEstimate
from wlfem.models.effective_stress import FITTED_EXPONENTS, EffectiveStress
from wlfem.study.cache import Cache
from wlfem.study.defaults import source_remarks
from wlfem.study.models import LIFE, ModelEntry
from wlfem.study.specimens import ReadTests, read_tests
from wlfem.study.study import Study

# Simulated data sets times stress levels: what the bootstrap holds in memory.
MAX_SIMULATED = 20_000_000
MAX_TESTS = 5_000
_TENFOLD = 10
# A rise in ln L of χ²₁(0.95) / 2.
_CONTRADICTED = 1.92


@dataclass(frozen=True)
class Evidence:
    """Each model's likelihood on a study's tests, its fit, and what to say of how it was set up."""

    likelihoods: dict[str, Likelihood]
    fits: dict[str, Fit | NoEstimate]
    readings: list[str]
    remarks: list[str]
    warnings: list[str]

    @property
    def without_estimate(self) -> dict[str, NoEstimate]:
        """The models that the tests alone do not determine, with or without a cautious fit."""
        found = {k: v if isinstance(v, NoEstimate) else v.no_estimate for k, v in self.fits.items()}
        return {name: why for name, why in found.items() if why}

    @property
    def is_complete(self) -> bool:
        """Whether every model has a fit, if only a cautious one."""
        return all(isinstance(fit, Fit) for fit in self.fits.values())

    def refused(self, study: Study) -> list[str]:
        """The models `without_estimate`, but for those whose entry accepts a cautious fit."""
        assumed = [
            k for k, fit in self.fits.items() if isinstance(fit, Fit) and study.models[k].cautious
        ]
        return [name for name in self.without_estimate if name not in assumed]

    def why_no_estimate(self, name: str) -> str:
        lines = explain_no_estimate(name, self.likelihoods[name], self.without_estimate[name])
        return "\n".join([*lines, *self.readings])

    def calibration(self) -> Calibration:
        """Refuses unless it `is_complete`."""
        for name in self.without_estimate if not self.is_complete else ():
            raise InputError(self.why_no_estimate(name))
        fits = {name: fit for name, fit in self.fits.items() if isinstance(fit, Fit)}
        result = calibrate(fits, self.readings)
        return replace(result, warnings=[*self.warnings, *result.warnings])


def gather_evidence(
    study: Study, cache: Cache, entries: Mapping[str, ModelEntry], samples: int = 0
) -> Evidence:
    """``samples`` is how many sets of tests will be simulated from the fit."""
    tests = read_tests(study, cache)
    check_samples(samples, tests.levels)
    evidence = Evidence({}, {}, tests.readings, [*tests.remarks], [*tests.warnings])
    for name, entry in entries.items():
        if not entry.model.for_design:
            _check_ratio(study, name, entry.model.ratio)
        likelihood, fit, warnings = cache.once(("fit", name), partial(_fit, study, tests, name))
        evidence.warnings.extend(warnings)
        evidence.remarks.extend(source_remarks(study, name, likelihood.free))
        evidence.likelihoods[name], evidence.fits[name] = likelihood, fit
        if "reference_size" in entry.missing:
            evidence.remarks.append(_size_remark(entry.model.label, likelihood.spectra[0]))
        given = [key for key in entry.model.fitted if key not in (*entry.missing, *entry.fixed)]
        if len(given) == 1 and not entry.fixed:
            evidence.warnings.append(
                f"models.{name}.{given[0]} is fitted too, and its given value is not used. "
                f'To hold it, add fixed = ["{given[0]}"].'
                + " To allow for doubt about it, give modulus_range."
                * (given[0] == "modulus")
            )
    return evidence


def check_samples(samples: int, levels: int) -> None:
    if samples * levels > MAX_SIMULATED:
        raise InputError(
            f"uncertainty.samples times the tests' {levels} loads is past the limit of "
            f"{MAX_SIMULATED:,}. Use {MAX_SIMULATED // levels} samples, or round the loads."
        )


def _fit(
    study: Study, tests: ReadTests, name: str
) -> tuple[Likelihood, Fit | NoEstimate, list[str]]:
    entry = study.models[name]
    model, spectra = entry.model, tests.spectra(entry.model)
    if "reference_size" in entry.missing:
        model = replace(model, reference_size=spectra[0].total_size)  # type: ignore[call-arg]
    exponents = _exponents(study, name, spectra)
    likelihood = Likelihood(
        model, tests.series, spectra, entry.fixed, entry.modulus_range, exponents
    )
    fit = fit_cautiously(likelihood, study.uncertainty.confidence)
    return likelihood, fit, [*_contradictions(tests, entry, fit)] if isinstance(fit, Fit) else []


def _exponents(study: Study, name: str, spectra: Sequence[Spectrum]) -> tuple[float, float] | None:
    """The range in which to fit the size exponent: if it is left out, and the tests can show it."""
    entry = study.models[name]
    if EXPONENT not in entry.left_out:
        return None
    sizes = [float(entry.model.effective_size(spectrum, 1)) for spectrum in spectra]
    if max(sizes) >= _TENFOLD * min(sizes) and "strength" not in entry.fixed:
        return FITTED_EXPONENTS
    if not study.material.group:
        raise InputError(
            f"models.{name}.size_exponent is missing, and the tests do not give it: that takes a "
            "free strength, and specimens whose effective sizes differ tenfold. Give "
            "material.group."
        )
    return None


def _contradictions(tests: ReadTests, entry: ModelEntry, fit: Fit) -> Iterator[str]:
    """Where series of different loads fit far better with another constant of the criterion."""
    model, entries = fit.model, [specimen.entry for specimen in tests.specimens]
    if not (isinstance(model, EffectiveStress) and model.own_criterion.takes_mean):
        return

    def fall(key: str, value: float) -> float:
        changed: dict[str, Any] = {key: value}
        other = replace(model, material=replace(model.material, **changed))
        exponents = FITTED_EXPONENTS if EXPONENT in fit.likelihood.free else None
        likelihood = Likelihood(
            other, tests.series, tests.spectra(other), entry.fixed, entry.modulus_range, exponents
        )
        return fit.log_likelihood - float(likelihood.maximum.value[0])

    for key, kinds, span in (
        ("torsion_ratio", {one.load == "torsion" for one in entries}, (0.5, 1)),
        ("mean_stress_sensitivity", {one.ratio for one in entries}, (0, 0.99)),
    ):
        if len(kinds) < 2:
            continue
        from scipy.optimize import minimize_scalar

        used = getattr(model.own_criterion, key)
        best = minimize_scalar(partial(fall, key), bounds=span, options={"xatol": 2e-3})
        if fall(key, used) - best.fun > _CONTRADICTED:
            yield (
                f"{model.label}: the series contradict a {key} of {used:.3g}. They agree best at "
                f"{best.x:.2f}: check their loads, or set material.{key} to that."
            )


def _check_ratio(study: Study, name: str, ratio: float) -> None:
    if ratio != (tested := study.tests[0].ratio):
        raise InputError(
            f"models.{name} holds for R = {ratio:g}, but the tests are at R = {tested:g}. "
            f"Set models.{name}.ratio = {tested:g}, or correct tests.ratio."
        )


def _size_remark(label: str, first: Spectrum) -> str:
    return (
        f"{label}: the reference size is that of the first specimen, "
        f"{first.total_size:.6g} {SIZE_UNITS[first.domain]}."
    )


def fit_life(study: Study, cache: Cache) -> LifeCalibration:
    return cache.once(("fit", LIFE), lambda: _fit_life(study, read_tests(study, cache, True)))


def _fit_life(study: Study, tests: ReadTests) -> LifeCalibration:
    entry = study.life_model
    assert entry is not None
    model, remarks, warnings = entry.model, [*tests.remarks], [*tests.warnings]
    series, spectra = tests.series, tests.spectra(model.at_cycles(1))
    _check_ratio(study, LIFE, model.ratio)
    if (count := sum(len(one.stress) for one in series)) > MAX_TESTS:
        raise InputError(f"there are {count:,} tests; the limit is {MAX_TESTS:,}. Fit a sample.")
    if "reference_size" in entry.missing:
        model = replace(model, reference_size=spectra[0].total_size)
        remarks.append(_size_remark(model.label, spectra[0]))
    given = [key for key in model.fitted if key not in (*entry.missing, *entry.fixed)]
    if given and set(entry.missing) & set(model.fitted):
        warnings.append(
            f"models.{LIFE}: the values given for {', '.join(given)} are not used, as the fit "
            "finds its own. To hold them, list them in fixed."
        )
    try:
        fit = LifeFit(model, series, spectra, entry.fixed, study.uncertainty.confidence)
    except InputError as error:
        raise InputError("\n".join([str(error), *tests.readings])) from None
    if entry.method == "median-ranks":
        remarks.append(
            f"{model.label}: the estimates are by median ranks; intervals, bounds and the test of "
            "the size effect come from the likelihood."
        )
    return LifeCalibration(fit, entry.method, series, spectra, remarks, warnings)
