"""This takes the S-N field from a study or from its tests, and chooses loads and lives."""

from dataclasses import replace

import numpy as np

from wlfem.commands.life.by_line import LifeByLine, for_design, has_life, life_by_line
from wlfem.commands.life.lives import Life, Tested, assess_life
from wlfem.commands.life.paper import transfers
from wlfem.errors import InputError
from wlfem.field.stress_field import StressField
from wlfem.models.castillo_canteli import CastilloCanteli
from wlfem.models.sn_field import SNField, usual_lives
from wlfem.study.cache import Cache
from wlfem.study.defaults import ignored_finish
from wlfem.study.models import LIFE
from wlfem.study.parameters import at_load_ratio, conversion_remarks, rule_of
from wlfem.study.parts import ImportedPart
from wlfem.study.schema import LifeTable
from wlfem.study.solving import solve
from wlfem.study.specimens import Unusable, usable_tests
from wlfem.study.study import Study


def applies_to(study: Study, cache: Cache) -> Study | None:
    return study if study.given_part and (study.life_model or _with_line(study, cache)) else None


def compute(study: Study, cache: Cache) -> Life | LifeByLine:
    """By each of the two models of life that the study has."""
    if not study.life_model and (alone := for_design(study)):
        found = life_by_line(alone, cache)
        if study.document.get("life", {}).get("cycles"):
            unused = f"life.cycles is not used: only models.{LIFE} gives the loads for a life."
            found = replace(found, warnings=[*found.warnings, unused])
        return found
    result = _by_field(study, cache)
    if not (alone := _with_line(study, cache)):
        return result
    other = life_by_line(alone, cache)
    remarks, warnings = [*result.remarks, *other.remarks], [*result.warnings, *other.warnings]
    return replace(
        result,
        by_line=other,
        remarks=[*dict.fromkeys(remarks)],
        warnings=[*dict.fromkeys(warnings)],
    )


def _with_line(study: Study, cache: Cache) -> Study | None:
    alone = for_design(study)
    return alone if alone and has_life(alone, cache) else None


def _by_field(study: Study, cache: Cache) -> Life:
    asked, entry, part = study.life, study.life_model, study.part
    if entry is None:
        raise InputError(
            f"models.{LIFE} is missing. Add that table with its parameters, or with [[tests]] to "
            "fit them to; or use [models.effective_stress], with a Wöhler line. For infinite life, "
            "run `wlfem endurance`."
        )
    if asked.stress_ranges and isinstance(part, ImportedPart) and not part.options.nominal_stress:
        raise InputError(
            "life.stress_ranges are nominal stresses, which a result file does not tell. "
            "Give part.nominal_stress, or use life.load_ranges."
        )
    study.check_single_load(f"models.{LIFE}")
    at_load_ratio(study, LIFE, entry.model.at_cycles(1))  # refuses before any work

    model, fit = entry.model, None
    if entry.missing:
        # Inference loads much of SciPy, which a study with given parameters should not wait for.
        from wlfem.study.fitting import fit_life

        fit = fit_life(study, cache)
        model, remarks, warnings = fit.model, [*fit.remarks], [*fit.warnings]
        values = ", ".join(f"{key} {getattr(model, key):.5g}" for key in model.fitted)
        remarks.append(f"{model.label} was calibrated on the tests: {values}.")
        tests = [*map(Tested, fit.series, fit.spectra)]
    else:
        tests, remarks, warnings = _tests_to_draw(study, cache, model)

    usual = usual_lives(model)
    cycles = list(dict.fromkeys(asked.cycles)) or usual[1:2]
    models = {f"{n}": at_load_ratio(study, LIFE, model.at_cycles(n)) for n in usual}
    remarks += conversion_remarks(study, model.at_cycles(1), models[f"{usual[0]}"])
    solved = solve(study, cache, part, study.load, models)
    spectrum = study.assessment.spectra(solved.field, models)[f"{usual[0]}"]
    sn = SNField(model, spectrum, None if model.ratio == spectrum.ratio else rule_of(study))
    if np.isinf(sn.loads(usual[-1], [0.5, *study.assessment.probabilities])).any():
        raise InputError(
            f"By models.{LIFE} the part bears more than 10⁶ MPa for {usual[-1]:g} cycles. Check "
            "the parameters: the two thresholds are natural logarithms, of cycles and of MPa."
        )
    loads = _loads(study, asked, solved.field, sn)
    bounds = fit.bounds if fit else None
    result = assess_life(solved.field, sn, study.assessment, loads, cycles, bounds)
    if fit:
        from wlfem.commands.life.beside import with_woehler_lives

        warnings += fit.extrapolation(*sn.as_tested(result.loads))
        result = with_woehler_lives(result, fit)

    return replace(
        result,
        maps=replace(result.maps, mesh=solved.mesh),
        confidence=study.uncertainty.confidence,
        tests=tests,
        transfers=transfers() if study.is_thesis else [],
        remarks=[*solved.remarks, *remarks],
        warnings=[
            *ignored_finish(study, model.label),
            *warnings,
            *solved.warnings,
            *result.warnings,
        ],
    )


def _loads(study: Study, asked: LifeTable, field: StressField, sn: SNField) -> list[float]:
    """The amplitudes that the study names, or else round ones with the usual median lives."""
    nominal = field.nominal_stress or 1
    if asked.stress_ranges and not field.nominal_stress:
        raise InputError("This part has no nominal stress. Use life.load_ranges.")
    ranges = [*(stress / nominal for stress in asked.stress_ranges), *asked.load_ranges]
    if study.assessment.amplitude:
        ranges.append(2 * study.assessment.amplitude)
    if not ranges:
        medians = 2 * sn.loads(usual_lives(sn.model), 0.5)[::-1, 0] * nominal
        medians = medians[np.isfinite(medians)]
        # Rounded down, as a mean-stress rule may allow no more.
        steps = 10 ** (np.floor(np.log10(medians)) - 2)
        ranges = (np.floor(medians / steps) * steps / nominal).tolist()
    return [load_range / 2 for load_range in dict.fromkeys(ranges)]


def _tests_to_draw(
    study: Study, cache: Cache, model: CastilloCanteli
) -> tuple[list[Tested], list[str], list[str]]:
    """With remarks and warnings. The tests may be there for another model, so none is an error."""
    if not study.tests:
        return [], [], []
    if isinstance(tests := usable_tests(study, cache, for_life=True), Unusable):
        return [], [], [f"The tests are not drawn: {tests.reason}"]
    if (ratio := model.ratio) != study.tests[0].ratio:
        return [], [], [f"The tests are not drawn, as the parameters hold for R = {ratio:g}."]
    drawn = [*map(Tested, tests.series, tests.spectra(model.at_cycles(1)))]
    used = f"The tests are drawn but not fitted, as models.{LIFE} gives its parameters."
    return drawn, [*tests.remarks, used], [*tests.warnings]
