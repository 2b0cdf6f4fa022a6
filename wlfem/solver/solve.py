"""`solve` turns a shape and a load into a stress field."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, cast, get_args

from wlfem import checks
from wlfem.arrays import Array
from wlfem.errors import ParameterError
from wlfem.field.spectrum import DOMAINS
from wlfem.field.stress_field import StressField
from wlfem.field.superposed import of_shape
from wlfem.geometry.meshing.sizing import Density
from wlfem.geometry.shapes.shape import Shape
from wlfem.loading.channels import Channel, Loading, Static
from wlfem.loading.loads import LOAD_KINDS, Combined, Load
from wlfem.material import Elastic
from wlfem.solver.elements import ELEMENTS, ElementName
from wlfem.solver.nominal import nominal_field
from wlfem.solver.plane_stress import plate_warnings
from wlfem.solver.refine import (
    DEFAULT_TOLERANCE,
    TOLERANCES,
    SolveAt,
    main_load,
    probe_loads,
    refine,
    solve_part,
    unsettled_warning,
)
from wlfem.solver.solved import MeshUsed, Solved

Solver = Literal["fem", "nominal"]


class Meshing(NamedTuple):
    element: ElementName
    elements_in_radius: int | Literal["auto"]
    tolerance: float


def solve(
    part: Shape,
    load: Load | Sequence[Channel] = "axial",
    *,
    static: Static | None = None,
    solver: Solver = "fem",
    element: ElementName = "quad8r",
    elements_in_radius: int | Literal["auto"] = "auto",
    tolerance: float = DEFAULT_TOLERANCE,
    youngs_modulus: float = Elastic.youngs_modulus,
    poisson_ratio: float = Elastic.poisson_ratio,
) -> StressField:
    """Find the stress field of a shape for a load of 1 N or 1 N·mm.

    The shape is meshed with gmsh and solved with scikit-fem.

    Parameters
    ----------
    part : shape
        The shape, such as an `Hourglass` or a `PlateHole`.
    load : str, Combined or list of Channel
        "axial", "bending", "rotating-bending", "torsion" or a `Combined`. A flat shape takes
        "axial", "bending" in its plane, or a `Combined` of those two. Channels give a field for
        `EffectiveStress`, whose loads are factors on them.
    static : Static, optional
        A stress that is held while the load grows. It too gives a field for `EffectiveStress`.
    solver : str
        "fem", or "nominal" for beam theory in each section. That suits slender parts, and leaves
        out any stress concentration.
    element : str
        "quad8r" or "quad4r", quadrilaterals of 8 or 4 nodes with reduced integration; or "tri6",
        triangles of 6 nodes.
    elements_in_radius : int or "auto"
        The number of elements along a notch's arc. With "auto" the mesh is refined until Weibull
        loads at moduli from 5 to 100, over volume and surface, move by less than ``tolerance``.
    tolerance : float
        That change, as a share of the load.
    youngs_modulus : float
        In MPa.
    poisson_ratio : float
        From 0 to 0.5.

    Returns
    -------
    StressField
        The stress in MPa per unit load. What may be wrong with the shape or its mesh is issued as a
        warning.

    Examples
    --------
    For this specimen, Anderson's thesis (Chalmers, 2012:07) takes a handbook's Kt of 1.4:

    >>> from wlfem import Hourglass, solve
    >>> part = Hourglass(outer_diameter=20, waist_diameter=10, radius=5, length=60)
    >>> round(solve(part, load="axial", elements_in_radius=16).kt, 1)
    1.4
    """
    if not isinstance(part, Shape):
        raise ParameterError(
            f"`part` must be a shape such as Hourglass, not {type(part).__name__}."
        )
    loading = _checked(load, static)
    checks.one_of(get_args(Solver), solver=solver)
    checks.one_of(ELEMENTS, element=element)
    checks.within(*TOLERANCES, tolerance=tolerance)
    material = Elastic(youngs_modulus, poisson_ratio)
    meshing = Meshing(element, elements_in_radius, tolerance)
    solved = solve_shape(part, loading, solver, meshing, material, _any_loads)
    for text in solved.warnings:
        warnings.warn(text, stacklevel=2)
    return replace(solved.field, applied=loading)


def solve_shape(
    part: Shape,
    load: Load | Loading,
    solver: Solver,
    meshing: Meshing,
    material: Elastic,
    loads_of: Callable[[StressField], Array],
    solve_at: SolveAt = solve_part,
    table: str = "",
) -> Solved:
    """An automatic mesh settles ``loads_of``. In warnings, ``table`` goes before a mesh's keys."""
    for one in load.kinds if isinstance(load, Loading) else [load]:
        part.check_load(one)
    if solver == "nominal" and isinstance(load, Loading):
        field = of_shape(load, {kind: nominal_field(part, kind) for kind in load.kinds})
        return Solved(field, None, _nominal_warnings(part))
    main = main_load(part, load)
    if solver == "nominal":
        return Solved(nominal_field(part, main), None, _nominal_warnings(part))
    (element, count, tolerance), found, error = meshing, [*part.warnings()], None
    if count == "auto":
        refined = refine(part, load, element, material, loads_of, tolerance, solve_at)
        solved, error = refined.solved, refined.error
        if not refined.settled:
            found.append(unsettled_warning(refined, tolerance))
    else:
        solved = solve_at(part, load, element, Density(count), material)
        found += _coarse_warnings(part, element, count, table)
    found += plate_warnings(part, main, material, solved.field.kt, solve_at)
    return Solved(solved.assessed, MeshUsed(element, solved.mesh.elements_in_radius, error), found)


def _checked(load: Load | Sequence[Channel], static: Static | None) -> Load | Loading:
    if not isinstance(static, Static | None):
        raise ParameterError("`static` must be a Static, as Static(torsion=40_000).")
    if isinstance(load, list | tuple) and all(isinstance(one, Channel) for one in load):
        loading = Loading(tuple(load), (static or Static(),))
    else:
        if not isinstance(load, Combined):
            checks.one_of(LOAD_KINDS, load=load)  # type: ignore[arg-type]
        if static is None:
            return cast(Load, load)
        loading = Loading.of(cast(Load, load), -1, static)
    loading.check_for(result_file=False)
    return loading


def _any_loads(field: StressField) -> Array:
    field = replace(field, in_phase=True)  # the largest amplitude stands for the whole cycle
    return probe_loads([field.spectrum(domain=domain) for domain in DOMAINS])


def _nominal_warnings(part: Shape) -> list[str]:
    section = part.smallest_section
    radius = min((arc.radius for arc in part.outline().arcs), default=math.inf)
    if radius >= section.gentle_radius:
        return []
    return [
        f"The nominal solver leaves out the stress concentration, which at a radius of "
        f"{radius:g} mm on {section.size_in_words} makes its loads too high. "
        'Use solver = "fem".'
    ]


def _coarse_warnings(part: Shape, element: ElementName, count: int, table: str) -> list[str]:
    enough = ELEMENTS[element].enough_in_radius
    if count >= enough or not part.has_notch:
        return []
    return [
        f"The mesh is coarse: with {count} {element} elements in the radius the loads may be too "
        f'high. Set {table}elements_in_radius to "auto", or to {enough} or more.'
    ]
