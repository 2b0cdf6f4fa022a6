"""These curves, maps and files show an endurance result: P(load), and where the risk lies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from wlfem.arrays import Array, Indices
from wlfem.commands.endurance.compute import Endurance, ModelEndurance
from wlfem.field.places import cell_ids, risk_of_owners
from wlfem.field.spectrum import Spectrum
from wlfem.io.output import Writer
from wlfem.io.vtu import write_vtu
from wlfem.loading.tensors import von_mises
from wlfem.models.model import Model
from wlfem.models.risk_map import band_of, hazard
from wlfem.report.page import Column, Table, csv_writer
from wlfem.report.units import SHOWN_UNITS

# How far each fitted parameter is moved to show sensitivity, which is not the uncertainty.
CHANGES = tuple(product((-0.01, 0.0, 0.01), repeat=2))


@dataclass(frozen=True, eq=False)
class Curves:
    """For each model, the probabilities (9, loads) of its sensitivity curves."""

    loads: Array
    probabilities: dict[str, Array]

    def unchanged(self, name: str) -> Array:
        return self.probabilities[name][CHANGES.index((0, 0))]


@dataclass(frozen=True, eq=False)
class ModelMap:
    """Values on the nodes at the model's typical load. ``shown_stress`` is by the ``criterion``
    of the page, and the ``equivalent_stress`` by the model's own."""

    von_mises: Array
    equivalent_stress: Array
    shown_stress: Array
    criterion: str
    risk_density: Array
    region: Indices


class Span(NamedTuple):
    """Shares of the probability that a model can reach. ``last`` is for one that passes ``whole``;
    any other nears its limit so slowly that it ends at 0.8."""

    first: float
    last: float
    whole: float


def load_span(
    endurance: Endurance, span: Span, marked: Sequence[float] = ()
) -> tuple[float, float]:
    """The ends of the loads over which every model rises, its own and the marked ones included."""
    loads = [*marked]
    for by in endurance.models.values():
        shares = np.array([span.first, span.last if by.max_probability > span.whole else 0.8])
        loads += [*by.model.load(by.spectrum, shares * by.max_probability)]
        loads += [at.load for at in by.loads if at.load]
    return 0.95 * min(loads), 1.02 * max(loads)


def probability_curves(endurance: Endurance, marked: Sequence[float] = ()) -> Curves:
    """Over the loads in which every model rises from almost no risk to almost all it can reach."""
    span = Span(first=0.002, last=0.995, whole=0.999)
    loads = np.linspace(*load_span(endurance, span, marked), 241)
    return Curves(
        loads,
        {
            name: sensitivity_curves(result.model, result.spectrum, loads)
            for name, result in endurance.models.items()
        },
    )


def model_map(endurance: Endurance, result: ModelEndurance) -> ModelMap:
    field, sampling = endurance.field, endurance.assessment.sampling(result.model)
    tensors = field.nodal_stress(sampling.criterion, sampling.ratio) * result.typical_load
    stresses = result.model.stresses(field, sampling).on_nodes(result.typical_load)
    in_domain = np.zeros(len(tensors), dtype=bool)
    for block in field.blocks_of(sampling.domain):
        in_domain[block.cells] = True
    highest = stresses.max(axis=-1)
    shown, criterion = highest, endurance.criterion
    if criterion != sampling.criterion:
        on_nodes = field.nodal_stress(criterion, sampling.ratio) * result.typical_load
        shown = criterion.measure(sampling.ratio)(on_nodes)
    return ModelMap(
        shown_stress=shown,
        criterion=criterion.label,
        von_mises=von_mises(tensors),
        equivalent_stress=highest,
        risk_density=result.cells.scale * hazard(result.model, stresses).sum(axis=-1) * in_domain,
        region=band_of(highest, result.regions[-1].stress_to) + 1,
    )


def sensitivity_curves(model: Model, spectrum: Spectrum, loads: Array) -> Array:
    """Probabilities (9, loads), a row for each of `CHANGES` to the two fitted parameters."""
    return np.array([_changed(model, changes).probability(spectrum, loads) for changes in CHANGES])


def _changed(model: Model, changes: tuple[float, ...]) -> Model:
    return model.perturbed({name: 1 + by for name, by in zip(model.fitted, changes, strict=True)})


def endurance_files(result: Endurance) -> dict[str, Writer]:
    table = _sensitivity(result, probability_curves(result))
    return {"sensitivity.csv": csv_writer(table), **field_files(result)}


def field_files(result: Endurance) -> dict[str, Writer]:
    files: dict[str, Writer] = {}
    if not result.field.free_faces:
        files["elements.csv"] = csv_writer(_rows(result))
    if np.isfinite(result.field.points).all():
        maps = {name: model_map(result, by) for name, by in result.models.items()}
        files["field.vtu"] = _vtu(result, maps)
    return files


def _vtu(result: Endurance, maps: Mapping[str, ModelMap]) -> Writer:
    field, labelled = result.field, result.field.origin.labelled
    on_nodes: dict[str, Any] = {}
    on_cells: dict[str, Any] = {"element_id": cell_ids(field, "volume")} if labelled else {}
    for name, by in result.models.items():
        on_nodes[f"{name}_equivalent_stress"] = maps[name].equivalent_stress
        on_nodes[f"{name}_risk_density"] = maps[name].risk_density
        on_nodes[f"{name}_region"] = maps[name].region
        risk = by.cells.risk
        if by.model.domain == "volume":
            on_cells[f"{name}_risk_density"] = by.cells.density
        elif not labelled:
            continue
        else:
            risk = risk_of_owners(field, risk)
        on_cells[f"{name}_probability"] = -np.expm1(-risk)
    stress = field.nodal_stress(result.assessment.criterion, result.assessment.ratio)
    return partial(write_vtu, field=field, on_nodes=on_nodes, on_cells=on_cells, stress=stress)


def _rows(result: Endurance) -> Table:
    """For a table of stresses, which has no mesh to show them on."""
    ids = cell_ids(result.field, "volume")
    columns, values = [Column("element")], [ids.tolist()]
    for name, by in result.models.items():
        columns += [Column(f"{name} risk density [1/mm³]"), Column(f"{name} P")]
        values += [by.cells.density.tolist(), by.cells.probability.tolist()]
    return Table("elements", "", columns, list(zip(*values, strict=True)))


def _sensitivity(result: Endurance, curves: Curves) -> Table:
    unit = SHOWN_UNITS[result.field.load_unit]
    columns, values = [Column(f"load [{unit.name}]")], [curves.loads * unit.factor]
    for name, by in result.models.items():
        first, second = by.model.fitted
        columns += [Column(f"{name} P, {first} {a:+.0%}, {second} {b:+.0%}") for a, b in CHANGES]
        values += [*curves.probabilities[name]]
    rows = [[float(value) for value in row] for row in zip(*values, strict=True)]
    return Table("sensitivity", "", columns, rows)
