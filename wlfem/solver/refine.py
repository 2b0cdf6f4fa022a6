"""This meshes and solves a shape, and refines the mesh until the loads stop moving."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wlfem.arrays import Array
from wlfem.errors import InputError
from wlfem.field.spectrum import Spectrum
from wlfem.field.stress_field import StressField
from wlfem.field.superposed import main_channel, of_shape
from wlfem.geometry.meshing.sizing import Density
from wlfem.geometry.shapes.shape import Shape
from wlfem.loading.channels import Channel, Loading
from wlfem.loading.loads import Load
from wlfem.material import Elastic
from wlfem.solver.elements import ELEMENTS, ElementName
from wlfem.solver.nominal import nominal_stress
from wlfem.solver.solved import SolvedPart

DEFAULT_TOLERANCE = 1e-3
TOLERANCES = (1e-5, 0.05)
# Refinement gives up before a mesh of this size, which takes about half a minute.
MOST_ELEMENTS = 60_000
# Kt is a value at one point, and settles later than any integral. Watching it as well keeps two
# meshes from passing whose loads agree by chance.
_KT_ALLOWANCE = 3.0
_PROBE_MODULI = np.array([5.0, 20.0, 100.0])

SolveAt = Callable[[Shape, Load | Loading, ElementName, Density, Elastic], SolvedPart]


@dataclass(frozen=True)
class Refined:
    """``error`` is the largest relative change of a load in the last refinement, which made the
    elements at least a third smaller. It is None if there was room for one mesh only."""

    solved: SolvedPart
    density: Density
    error: float | None
    settled: bool


def solve_part(
    part: Shape, load: Load | Loading, element: ElementName, density: Density, material: Elastic
) -> SolvedPart:
    mesh = part.mesh(density, ELEMENTS[element].cell_name)
    # scikit-fem takes half a second to load, which --help and a refused study should not pay.
    from wlfem.solver.superposition import solve_mesh

    def solved(one: Load) -> SolvedPart:
        nominal = nominal_stress(part.smallest_section, one)
        return solve_mesh(mesh, one, ELEMENTS[element], material, nominal)

    if not isinstance(load, Loading):
        return solved(load)
    each = {kind: solved(kind) for kind in load.kinds}
    loaded = of_shape(load, {kind: one.field for kind, one in each.items()})
    channel = _main(part, load)
    main = each[channel.kind or "axial"]
    # Per factor on the channels, as the loads are.
    shift = main.max_displacement * channel.amplitude
    return replace(main, loaded=loaded, max_displacement=abs(shift))


def main_load(part: Shape, load: Load | Loading) -> Load:
    """The load itself, or the kind of its main channel."""
    return (_main(part, load).kind or "axial") if isinstance(load, Loading) else load


def _main(part: Shape, loading: Loading) -> Channel:
    nominal = {kind: nominal_stress(part.smallest_section, kind) for kind in loading.kinds}
    return main_channel(loading, nominal)


def refine(
    part: Shape,
    load: Load | Loading,
    element: ElementName,
    material: Elastic,
    loads_of: Callable[[StressField], Array],
    tolerance: float = DEFAULT_TOLERANCE,
    solve: SolveAt = solve_part,
) -> Refined:
    """``loads_of`` gives the loads that must settle, with NaN for one that does not exist.

    ``solve`` may be one that remembers its results.
    """
    ladder = part.ladder(ELEMENTS[element].enough_in_radius)
    first = next(ladder)
    best = Refined(solve(part, load, element, first, material), first, None, settled=False)
    loads = loads_of(best.solved.assessed)
    for density in ladder:
        if part.estimate_elements(density, ELEMENTS[element].cell_name) > MOST_ELEMENTS:
            break
        try:
            solved = solve(part, load, element, density, material)
        except InputError:
            break  # past another limit of the mesher; the result says that it did not settle
        before, loads = loads, loads_of(solved.assessed)
        error = float(np.fmax.reduce(np.abs(before / loads - 1), initial=0))
        kt_change = abs(best.solved.field.kt / solved.field.kt - 1)
        settled = error < tolerance and kt_change < _KT_ALLOWANCE * tolerance
        best = Refined(solved, density, error, settled)
        if settled:
            break
    return best


def probe_loads(spectra: Sequence[Spectrum]) -> Array:
    """Weibull loads, up to a factor, at moduli from 5 to 100: for when the models are not known."""
    loads = []
    for spectrum in spectra:
        effective_sizes = spectrum.effective_size(_PROBE_MODULI)
        loads.append(effective_sizes ** (-1 / _PROBE_MODULI) / spectrum.peak)
    return np.concatenate(loads)


def unsettled_warning(refined: Refined, tolerance: float) -> str:
    moved = "no finer mesh could check it"
    if refined.error is not None:
        moved = f"the loads last moved by {refined.error:.2%}, or Kt by more"
    return (
        f"The mesh did not settle to {100 * tolerance:g}% within {MOST_ELEMENTS:,} elements: "
        f"{moved}. Look for a sharp corner, use the element quad8r, or model a shorter piece."
    )
