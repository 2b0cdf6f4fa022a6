"""These plots show the probability against the load, and the stress and risk in the part."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from wlfem.arrays import Array
from wlfem.commands.endurance.compute import Endurance, ModelEndurance
from wlfem.commands.endurance.history_plots import history_plots
from wlfem.commands.endurance.maps import ModelMap, model_map, probability_curves
from wlfem.commands.endurance.verdict import leading
from wlfem.commands.endurance.working import Working
from wlfem.field.shifting import ShiftingSpectrum
from wlfem.field.spectrum import SIZE_UNITS, Domain
from wlfem.field.stress_field import StressField
from wlfem.report.maps import Scale, fringe_plot, mesh_plot, nodes_plot
from wlfem.report.page import Picture
from wlfem.report.style import GREY, SERIES, label, legend_below, new_figure
from wlfem.report.units import SHOWN_UNITS, ShownUnit
from wlfem.study.design import Design

_DECADES = 8


def plots(result: Endurance) -> dict[str, Picture]:
    return curve_plots(result) | maps_of(result)


def curve_plots(result: Endurance) -> dict[str, Picture]:
    found = {"probability": probability_plot(result)}
    for working in result.working.values():
        if working.criterion == result.criterion and working.criterion.mean_stress_sensitivity:
            found["haigh"] = _haigh_plot(working, SHOWN_UNITS[result.field.load_unit])
    design = result.marked or leading(result.designs)
    if (duty := result.field.duty) and design.damage:
        unit = SHOWN_UNITS[duty.unit]
        found |= history_plots(design.damage, duty.history, unit, design.lowest.probability)
    return found


def maps_of(result: Endurance, risk_only: bool = False) -> dict[str, Picture]:
    field, found = result.field, dict[str, Picture]()
    if not np.isfinite(field.points).all():
        return found
    for name, by in result.models.items():
        values = model_map(result, by)
        if field.geometry == "solid":
            found[f"hot-spots-{name}"] = hot_spot_plot(field, by, values)
            continue
        if not found:
            found["mesh"] = mesh_plot(field)
            if not (risk_only or field.terms):
                found["von-mises"] = fringe_plot(field, _von_mises_scale(field, by, values))
        kinds = scales_of(field, by, values)
        found[f"risk-density-{name}"] = fringe_plot(field, kinds["risk"])
        if not risk_only:
            found[f"regions-{name}"] = fringe_plot(field, kinds["regions"])
    return found


def marks_of(design: Design) -> dict[str, float]:
    """The allowable load and the service load, where they exist, by their names in a legend."""
    at, service = design.lowest, design.service
    marks = {f"allowable load, P = {at.probability:.12g}": at.allowable_load}
    marks["service load"] = service.load if service else None
    return {name: load for name, load in marks.items() if load}


def draw_marks(axes: Axes, marks: Mapping[str, float], unit: ShownUnit) -> None:
    for name, load in marks.items():
        line = "-" if name.startswith("allowable") else (0, (6, 2))
        axes.axvline(load * unit.factor, color="black", linestyle=line, linewidth=1.3, label=name)


def probability_plot(result: Endurance) -> Picture:
    unit = SHOWN_UNITS[result.field.load_unit]
    marks = marks_of(result.marked or leading(result.designs))
    # A service load that is far off, as a factor of 1 on a unit load, would flatten the curves.
    typical = [by.typical_load for by in result.models.values()]
    marks = {k: v for k, v in marks.items() if min(typical) / 20 < v < 3 * max(typical)}
    curves = probability_curves(result, [*marks.values()])
    figure = new_figure()
    axes = figure.subplots()
    loads = curves.loads * unit.factor
    for (name, by), (colour, line, marker) in zip(result.models.items(), SERIES, strict=False):
        band = curves.probabilities[name]
        axes.plot(loads, curves.unchanged(name), color=colour, linestyle=line, label=by.model.label)
        axes.fill_between(
            loads,
            band.min(axis=0),
            band.max(axis=0),
            color=colour,
            alpha=0.22,
            linewidth=0,
            label=f"{by.model.label}, parameters ±1%",
        )
        for at in by.loads:
            if at.load:
                axes.plot(at.load * unit.factor, at.probability, marker=marker, color=colour)
    if result.traditional.load:
        traditional = result.traditional.load * unit.factor
        axes.axvline(traditional, color=GREY, linestyle=":", label="traditional method")

    draw_marks(axes, marks, unit)
    # Under static stress the peak is not in proportion to the load.
    if not any(isinstance(by.spectrum, ShiftingSpectrum) for by in result.models.values()):
        peak = max(by.peak_at(1) for by in result.models.values()) / unit.factor
        top = axes.secondary_xaxis(
            "top",
            functions=(
                lambda load: np.multiply(load, peak),
                lambda stress: np.divide(stress, peak),
            ),
        )
        top.set_xlabel(f"peak stress amplitude by {result.criterion.label} [MPa]")
    label(axes, f"load amplitude [{unit.name}]", "probability of failure")
    legend_below(figure, axes)
    return Picture(
        figure, "The probability of failure. The band shows sensitivity, not uncertainty."
    )


def _haigh_plot(working: Working, unit: ShownUnit) -> Picture:
    """Each curve holds the points whose σ_eq is the part's peak at one load."""
    figure, slope = new_figure(), working.criterion.mean_stress_sensitivity or 0
    axes, (_, least, most) = figure.subplots(), working.criterion.mean_weights()
    top, means = max(working.limits.values()), [point.mean for _, point in working.named]
    mean = np.linspace(min(-0.6 * top, 1.3 * min(means)), max(1.2 * top, 1.3 * max(means)), 400)
    for (name, limit), style in zip(working.limits.items(), SERIES, strict=False):
        amplitude = np.clip(limit - slope * mean, limit / most, limit / least)
        axes.plot(mean, amplitude, color=style.colour, linestyle=style.line, label=name)
    for (name, point), marker in zip(working.named, "os^Dv<>PXph", strict=False):
        text = f"hot spot {name}" if name.isdigit() else name
        axes.plot(point.mean, point.amplitude, marker, color="black", fillstyle="none", label=text)
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set(xlim=mean[[0, -1]], ylim=(0, None))
    title = f"Haigh diagram at the {working.what} load of {unit.text(working.load)}"
    label(axes, "equivalent mean stress [MPa]", "equivalent stress amplitude [MPa]", title)
    legend_below(figure, axes, columns=4)
    return Picture(
        figure,
        "The Haigh diagram. A curve joins points as highly stressed as the part at its load.",
    )


def scales_of(field: StressField, by: ModelEndurance, values: ModelMap) -> dict[str, Scale]:
    kinds = {
        "stress": _stress(f"Stress by {values.criterion} {_at(field, by)}", values.shown_stress),
        "risk": _risk(f"Risk density {_at(field, by)}", values.risk_density, by.model.domain),
        "regions": _regions(f"Regions {_at(field, by)}", values, by),
    }
    focus = by.hot_spots[0].position if by.hot_spots else None
    return {kind: scale._replace(focus=focus) for kind, scale in kinds.items()}


def _von_mises_scale(field: StressField, by: ModelEndurance, values: ModelMap) -> Scale:
    return _stress(f"Von Mises stress {_at(field, by)}", values.von_mises)


def _stress(title: str, stress: Array) -> Scale:
    levels = np.linspace(0, stress.max() or 1, 13)
    labels = [f"{level:.0f}" for level in levels]
    return Scale(title, stress, levels, "viridis", "stress amplitude [MPa]", levels, labels)


def _risk(title: str, density: Array, domain: Domain) -> Scale:
    top = np.ceil(np.log10(np.clip(density.max(), 1e-200, 1e200)))
    levels = np.arange(top - _DECADES, top + 1)
    exponent = np.log10(np.clip(density, 10 ** (top - 100), 10**top))
    labels = ["0", *(f"{10**level:g}" for level in levels[1:])]
    label = f"hazard [1/{SIZE_UNITS[domain]}]"
    return Scale(title, exponent, levels, "YlOrRd", label, levels, labels, domain)


def _regions(title: str, values: ModelMap, by: ModelEndurance) -> Scale:
    stress = values.equivalent_stress
    levels = np.array([0, *(region.stress_to for region in by.regions)])
    labels = [
        f"{region.stress_from:.0f}–{region.stress_to:.0f} MPa: P = {region.probability:.2g}"
        for region in by.regions
    ]
    if stress is not values.shown_stress:
        labels = [
            f"{10 * i}–{10 * i + 10}% of its peak: P = {region.probability:.2g}"
            for i, region in enumerate(by.regions)
        ]
    middles = (levels[1:] + levels[:-1]) / 2
    return Scale(title, stress, levels, "cividis", "", middles, labels, by.model.domain)


def _at(field: StressField, by: ModelEndurance) -> str:
    load = SHOWN_UNITS[field.load_unit].text(by.typical_load)
    return f"at an amplitude of {load} ({by.model.label}, P = {by.typical_probability:.3g})"


def hot_spot_plot(field: StressField, by: ModelEndurance, values: ModelMap) -> Picture:
    load = SHOWN_UNITS[field.load_unit].text(by.typical_load)
    title = f"Nodal stress and hot spots at an amplitude of {load} ({by.model.label})"
    unit, spots = (
        f"stress amplitude by {values.criterion} [MPa]",
        [spot.position for spot in by.hot_spots],
    )
    return nodes_plot(field, values.shown_stress, title, unit, spots)
