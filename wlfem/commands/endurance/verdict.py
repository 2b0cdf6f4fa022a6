"""The verdict is the answer in plain sentences, with which a page and a report open."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from wlfem.arrays import Array
from wlfem.commands.endurance.compute import ModelEndurance
from wlfem.field.places import cell_ids, coordinate_style
from wlfem.field.stress_field import StressField
from wlfem.loading.loads import Combined
from wlfem.models.hot_spots import HotSpot
from wlfem.report.page import figures
from wlfem.report.units import SHOWN_UNITS, ShownUnit
from wlfem.study.design import BEYOND_TESTS, LEAST_PROBABILITY, Design
from wlfem.study.history import HistoryEntry
from wlfem.study.study import Study
from wlfem.study.woehler import Line

# An effective size past this share of the whole leaves no place to name.
_SPREAD = 0.8
_KINDS = {
    "axial": ("force", "an axial force"),
    "bending": ("moment", "a bending moment"),
    "rotating-bending": ("moment", "a rotating bending moment"),
    "torsion": ("torque", "a torque"),
}


class Place(NamedTuple):
    text: str
    note: str


def leading(designs: Collection[Design]) -> Design:
    """The model for design if there is one, and else the most cautious."""

    def rank(design: Design) -> tuple[bool, float]:
        at = design.lowest
        bound = at.allowable_load or (0 if design.bounds and at.load else at.load)
        return not design.model.for_design, math.inf if bound is None else bound

    return min(designs, key=rank)


def verdict(design: Design, field: StressField, by: ModelEndurance) -> list[str]:
    """``by`` is the result of the same model, or of one like it, and gives the place."""
    lines = [
        f"{_allowable(design, field)} {_margin(design, SHOWN_UNITS[field.load_unit])}".rstrip(),
        _meaning(design, field),
        _risk(design),
        where_text(field, by),
        scope_text(design, design.damage.line if design.damage else None),
    ]
    return [line for line in lines if line]


def where_text(field: StressField, by: ModelEndurance) -> str:
    if below := by.subsurface:
        return (
            f"A crack is most likely to start {figures(below.depth, 2)} mm below the surface, at "
            f"{_coordinates(field, below.position)}, where the stress is {below.ratio:.2f} times "
            "the highest on the surface at the best estimate."
        )
    if not (place := place_of(field, by)):
        return ""
    if place.text == "anywhere":
        return "A crack may start anywhere: the stress is nearly even."
    at = "in" if place.text.startswith("element") else "at"
    return f"A crack is most likely to start {at} {place.text}."


def noun_of(design: Design, field: StressField) -> str:
    load = design.study.load
    return "load" if field.load_unit == "factor" or isinstance(load, Combined) else _KINDS[load][0]


def margin_text(margin: float) -> str:
    """Rounded down, so that a load that is too high never shows a margin of 1.00."""
    return f"{math.floor(margin * 100 + 1e-9) / 100:.2f}" if margin >= 0.1 else f"{margin:.2g}"


def probability_text(probability: float) -> str:
    if probability < LEAST_PROBABILITY:
        return "below 1e-9"
    return (
        "above 0.999"
        if probability > 0.999
        else f"{probability:.2g}"
        if probability < 0.99
        else f"{probability:.3f}"
    )


def place_of(field: StressField, by: ModelEndurance) -> Place | None:
    if not by.hot_spots:
        return None
    if below := by.subsurface:
        note = f"The crack starts {figures(below.depth, 2)} mm below the surface."
        return Place(_coordinates(field, below.position), note)
    spot, load = by.hot_spots[0], SHOWN_UNITS[field.load_unit].text(by.typical_load)
    peak = f"a peak stress amplitude of {figures(by.shown.at_spots[0])} MPa at {load}."
    note = f"{spot.share:.0%} of the risk, with {peak}"
    if not field.origin.labelled:
        place, along = _coordinates(field, spot.position), field.origin.axes[1]
        (left, bottom), (right, top) = spot.low, spot.high
        # Along a plain length, the node with the highest stress is a matter of rounding.
        if top - bottom > max(right, -left) or left < 0 < right:
            place = f"{along} = {bottom:z.4g} to {top:z.4g} mm"
            note += " It is spread along this length."
        if any(_are_twins(spot, other) for other in by.hot_spots[1:]):
            note += " Its mirror image across the centre line has as much."
        note += f" {along} counts from the part's middle." * (field.copies > 1)
    elif (by.effective_size or 0) > _SPREAD * by.spectrum.total_size and field.elements > 1:
        place, note = "anywhere", f"The risk is spread over the whole part, with {peak}"
    elif np.isfinite(spot.position).all():
        place = _coordinates(field, spot.position)
        note += f" The riskiest element is {cell_ids(field, by.model.domain)[spot.cells[0]]}."
    else:
        place = f"element {cell_ids(field, by.model.domain)[spot.cells[0]]}"
    return Place(place, note)


def _allowable(design: Design, field: StressField) -> str:
    at, unit, noun = design.lowest, SHOWN_UNITS[field.load_unit], noun_of(design, field)
    if at.allowable_load:
        return f"Allowable {noun}: {unit.text(at.allowable_load)}."
    if not design.bounds:
        return f"There is no allowable {noun}, as no fit to tests says how sure this result is."
    if at.load is None:
        return f"There is no allowable {noun}: the model does not reach this probability."
    cure = ", or give modulus_range" if "modulus" in design.model.fitted else ""
    return f"There is no allowable {noun}: the tests set no lower limit. Add tests{cure}."


def _margin(design: Design, unit: ShownUnit) -> str:
    at, service = design.lowest, design.service
    if not (service and at.margin):
        return "To check a service load, give load.amplitude." if at.allowable_load else ""
    yours = f"Your {unit.text(service.load)}" if design.study.assessment.amplitude else "Your load"
    if at.margin >= 1:
        return f"{yours} is within it, with a margin of {margin_text(at.margin)}."
    return f"{yours} is NOT within it: the margin is {margin_text(at.margin)}, and must reach 1."


def _meaning(design: Design, field: StressField) -> str:
    at, unit, study = design.lowest, SHOWN_UNITS[field.load_unit], design.study
    if field.load_unit == "factor" or isinstance(study.load, Combined):
        given = study.loading or not field.origin.labelled
        what = "the factor on the " + ("study's loads" if given else "file's load")
        if study.history:
            what = "the factor on the history"
        if between := study.document.get("load", {}).get("between"):
            what = "the factor on the way from step {} to step {}".format(*between)
    else:
        noun, kind = _KINDS[study.load]
        what = "the amplitude of " + (f"the file's {noun}" if field.origin.labelled else kind)
    ratio, odds = study.assessment.ratio, 1 / at.probability
    if not study.history and (not study.loading or study.loading.single):
        what += ", fully reversed," if ratio == -1 else f", cycling at R = {ratio:g},"
    if study.loading and study.loading.has_static:
        what = f"{what.rstrip(',')}, with the static stress held,"
    share = f"1 part in {odds:,.0f} fails"
    if abs(odds - round(odds)) > 1e-6 * odds or odds > 1e12:
        share = f"{100 * at.probability:.6g}% of the parts fail"
    share += f" (P = {at.probability:.12g})"
    by = design.model.adjective
    best = f"The best estimate, by the {by} model, is {unit.text(at.load)}." if at.load else ""
    if at.allowable_load:
        sure = f"with {100 * study.uncertainty.confidence:g}% confidence"
        return f"That is {what} at which at most {share}, {sure}. {_life(design)} {best}"
    return f"{best} That is {what} at which {share}. {_life(design)}" if best else ""


def passes_text(history: HistoryEntry, repeats: float) -> str:
    lengths = [f"{count_text(repeats * length)} {unit}" for unit, length in history.lengths.items()]
    passes = f"{count_text(repeats)} pass{'es' * (repeats != 1)} of the history"
    return f"{passes} ({', '.join(lengths)})" if lengths else passes


def count_text(count: float) -> str:
    """To three figures."""
    rounded = float(f"{count:.3g}")
    return f"{rounded:,.0f}" if 100 <= rounded < 1e12 else f"{rounded:g}"


def no_limit_text(study: Study) -> str:
    if "aluminium" not in (study.material.group or ""):
        return ""
    return " Aluminium has no endurance limit, so even the smallest cycles do some damage."


def _life(design: Design) -> str:
    """That of the run-outs: the shortest that a series was typically stopped at."""
    if history := design.study.history:
        return f"It holds for {passes_text(history, history.repeats)}.{no_limit_text(design.study)}"
    series = design.bounds.fit.likelihood.series if design.bounds else []
    stopped = [one.cycles[~one.broken & (one.cycles > 0)] for one in series]
    lives = [float(np.median(cycles)) for cycles in stopped if len(cycles)]
    if design.bounds:
        limits = [entry.reading.runout_cycles for entry in design.study.tests]
        lives = [life for life in limits if life] if all(limits) else lives
    tested = f"the {min(lives):,.0f} cycles of the tests' run-outs" if lives else ""
    group = design.study.material.group or ""
    if group and "aluminium" not in group:
        return f"It holds for unlimited life{f', judged from {tested}' if tested else ''}."
    life = tested or "the life at which the material's strength was measured"
    beyond = (
        "aluminium has no endurance limit"
        if group
        else "beyond that only if the metal has an endurance limit"
    )
    return f"It holds for {life}{':' if group else ', and'} {beyond}."


def _risk(design: Design) -> str:
    if not (service := design.service):
        return ""
    text = f"At your load the probability of failure is {probability_text(service.probability)}"
    if (upper := service.upper_bound) is None:
        text += " by the best estimate, which has no upper bound."
    else:
        sure = f"with {100 * design.study.uncertainty.confidence:g}% confidence"
        bound = probability_text(upper)
        text += f" by the best estimate, and its upper bound {sure} is {bound}."
    if service.probability < LEAST_PROBABILITY:
        text += f" {BEYOND_TESTS}"
    return text


def scope_text(design: Design, line: Line | None, noun: str = "load") -> str:
    study, error = design.study, design.error
    if not design.lowest.allowable_load:
        if error or design.bounds:
            return ""
        return "For an allowable load, use [models.effective_stress], or `wlfem uncertainty`."
    covered, left, basis = ["the scatter between parts"], [], ""
    if design.bounds:
        fit = design.bounds.fit
        covered.append(f"the uncertainty that {fit.likelihood.tested.sum():.0f} tests leave")
        if fit.cautious or fit.likelihood.edge or fit.model.fitted[0] in fit.fixed:
            basis = "The scatter is assumed, and not measured: see the warnings. "
    elif study.models[design.name].from_limit:
        basis = "It rests on no tests, but on material.endurance_limit and a stated scatter. "
        left.append("an error in the endurance limit or the scatter")
    else:
        basis = "The parameters are given, and count as exact."
        left.append("an error in the given parameters")
    if error and error.deviation >= 0.005:
        covered.append(f"the model's error on real parts (a deviation of {error.deviation:.0%})")
    if not error:
        left.append("an error of the model")
    roughness = study.part.roughness if error else None
    finish = f"Rz {roughness:g} µm" if roughness else "polished" if error else "the specimens'"
    left += [f"a surface rougher than {finish}", "overloads", "corrosion", "heat", "a weaker batch"]
    if line and line.fitted:
        covered.append("the uncertainty of the Wöhler line's fit")
    if line and (study.material.slope or study.material.knee_cycles):
        given = [name for name in ("slope", "knee_cycles") if getattr(study.material, name)]
        left.insert(0, f"an error in the given {' and '.join(given).removesuffix('_cycles')}")
    if line and study.history:
        basis = (
            f"{basis.rstrip()} Miner's rule ({line.miner.rule}) is rough: it takes failure at a "
            f"damage sum of {line.miner.damage_sum:g}, real sums scatter from about 0.1 to 3, and "
            "the FKM guidelines design steel with 0.3."
        ).lstrip()
    return (
        f"The allowable {noun} covers {_listed(covered, 'and')}. It does not cover "
        f"{_listed(left, 'or')}. {basis}"
    ).rstrip()


def _listed(items: list[str], last: str) -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else items[0]


def _coordinates(field: StressField, position: Array) -> str:
    style, names = coordinate_style(field), field.origin.axes
    lengths = (f"{name} = {x:{style}}" for name, x in zip(names, position.round(9), strict=False))
    return f"{', '.join(lengths)} mm"


def _are_twins(one: HotSpot, other: HotSpot) -> bool:
    """Whether they lie on the two sides of a plate, with the same risk."""
    return one.position[0] * other.position[0] < 0 and abs(one.share - other.share) < 0.005
