"""This module checks that a user's mesh is one round part's section, and names its boundaries."""

from dataclasses import replace

import numpy as np

from wlfem.arrays import Indices
from wlfem.errors import InputError
from wlfem.geometry.gmsh_input.mixed_mesh import Complex, MixedMesh, edge_keys, sides
from wlfem.geometry.gmsh_input.msh_file import MshSection
from wlfem.geometry.meshing.mesh import reversed_cells
from wlfem.geometry.meshing.sizing import MAX_BOUNDARY_EDGES
from wlfem.geometry.outline import Boundary

# Coordinates within this share of the part's size are the same.
TOLERANCE = 1e-7
_MOST_EDGES = 2 * MAX_BOUNDARY_EDGES
_NAME_THE_ENDS = (
    'Name "end" the plane faces at the lowest and the highest y, or name one of them "symmetry" '
    "if it is a mirror plane."
)


def xy_text(point: complex) -> str:
    return f"x = {round(point.real, 9) + 0.0:.6g}, y = {round(point.imag, 9) + 0.0:.6g}"


def check_section(file: MshSection) -> MixedMesh:
    """In the file's own coordinates."""
    used = np.unique(np.concatenate([cells.ravel() for cells in file.cells]))
    tolerance = TOLERANCE * np.ptp(file.points[used], axis=0).max()
    if np.ptp(file.points[used, 2]) > tolerance or file.points[used, 0].min() < -tolerance:
        raise InputError(
            "the section must lie in the x-y plane at x ≥ 0: x is the radius and y the axis. "
            "Draw it there, on one side of the axis only."
        )
    mesh = _second_order(file.points[:, 0] + 1j * file.points[:, 1], file.cells)
    boundary = _boundary_edges(mesh)
    if len(boundary) > _MOST_EDGES:
        raise InputError(
            f"has {len(boundary):,} element edges round the section; the limit is {_MOST_EDGES:,}. "
            "Mesh it more coarsely."
        )
    return _name_boundaries(mesh, boundary, file.curves, tolerance)


def check_unfolded(mesh: MixedMesh) -> None:
    if len(folded := mesh.folded()):
        raise InputError(
            f"an element at {xy_text(folded[0])} is folded or flat. Mesh more finely there, or "
            "with triangles."
        )


def _second_order(points: Complex, blocks: list[Indices]) -> MixedMesh:
    """Anticlockwise cells, with nodes added in the middle of the sides of linear ones."""
    linear = [cells.shape[1] < 6 for cells in blocks]
    if any(linear) != all(linear):
        raise InputError("mixes elements of order 1 and 2. Mesh it again with: gmsh -2 -order 2")
    if all(linear):
        keys = np.unique(np.concatenate([edge_keys(sides(cells)) for cells in blocks]))
        middles = [np.searchsorted(keys, edge_keys(sides(cells))) for cells in blocks]
        blocks = [
            np.column_stack([cells, len(points) + rows.reshape(cells.shape)])
            for cells, rows in zip(blocks, middles, strict=True)
        ]
        points = np.append(points, (points[keys >> 32] + points[keys & 0xFFFFFFFF]) / 2)
    by_size = {size: np.empty((0, size), np.intp) for size in (6, 8)}
    for cells in blocks:
        count = cells.shape[1] // 2
        corners = points[cells[:, :count]] - points[cells[:, :1]]
        clockwise = (corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1) < 0
        by_size[2 * count] = np.where(clockwise[:, None], reversed_cells(cells), cells)
    return MixedMesh(points, by_size[6], by_size[8], {})


def _boundary_edges(mesh: MixedMesh) -> Indices:
    """The edges that belong to one cell only, of a mesh that is in one piece."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    blocks = [np.split(cells, 2, axis=1) for cells in (mesh.triangles, mesh.quads)]
    edges = np.concatenate([np.column_stack([sides(c), middles.ravel()]) for c, middles in blocks])
    # A middle node stands for its edge, so cells that share only a corner are apart.
    links = np.concatenate([sides(middles) for _, middles in blocks])
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(mesh.points),) * 2)
    pieces = connected_components(graph, directed=False)[1][edges[:, 2]]
    if (apart := pieces != pieces[0]).any():
        raise InputError(
            f"the mesh is in {len(set(pieces))} pieces; one is at "
            f"{xy_text(mesh.points[edges[apart][0, 2]])}. Let neighbouring surfaces share their "
            "curves (Coherence or BooleanFragments), and remove any stray one."
        )
    _, number, uses = np.unique(edge_keys(edges), return_inverse=True, return_counts=True)
    # Two cells side by side run along their edge in opposite directions, through the same node.
    sense = np.bincount(number, np.sign(edges[:, 1] - edges[:, 0]) * (edges[:, 2] + 1))
    boundary = edges[uses[number] == 1]
    wrong = edges[((uses > 2) | ((uses == 2) & (sense != 0)))[number], 0]
    wrong = np.append(wrong, np.flatnonzero(np.bincount(boundary[:, 0]) > 1))
    if len(wrong) or not len(boundary):
        place = xy_text(mesh.points[np.append(wrong, edges[0, 0])[0]])
        raise InputError(f"elements overlap or do not join at {place}. Mend the surfaces there.")
    return boundary


def _name_boundaries(
    mesh: MixedMesh, boundary: Indices, curves: dict[str, Indices], tolerance: float
) -> MixedMesh:
    if "end" not in curves:
        found = ", ".join(f'"{name}"' for name in curves)[:200] or "none"
        raise InputError(f'no Physical Curve is named "end" (it has {found}). {_NAME_THE_ENDS}')
    points, keys = mesh.points.copy(), edge_keys(boundary)
    x, y = points[boundary].real, points[boundary].imag
    on_axis = np.all(x <= tolerance, axis=1)
    planes = {level: np.all(abs(y - level) <= tolerance, axis=1) for level in (y.min(), y.max())}
    places = dict.fromkeys(("end", "symmetry"), np.any(list(planes.values()), axis=0))
    named = {}
    for name, allowed in (places | {"axis": on_axis}).items():
        edges = curves.get(name, boundary[:0])
        named[name] = np.isin(keys, edge_keys(edges))
        if len(stray := edges[~np.isin(edge_keys(edges), keys[allowed])]):
            cure = "The axis is x = 0; a bore's wall is free." if name == "axis" else _NAME_THE_ENDS
            place = xy_text(points[stray[0, :2]].mean())
            raise InputError(f'the curve "{name}" cannot pass through {place}. {cure}')
    for level, face in planes.items():
        whole = [named[name][face].all() for name in ("end", "symmetry") if named[name][face].any()]
        if whole != [True]:
            raise InputError(
                f'the face at y = {level:g} must be plane, and all "end" or all "symmetry". '
                f"{_NAME_THE_ENDS}"
            )
        points.imag[boundary[face]] = level
    points.real[boundary[on_axis]] = 0
    if len(touching := np.setdiff1d(boundary[x <= tolerance], boundary[on_axis])):
        raise InputError(
            f"the section touches the axis in a point, at {xy_text(points[touching[0]])}. Leave a "
            "bore or a solid core there."
        )
    masks: dict[Boundary, np.ndarray] = {
        "axis": on_axis,
        "symmetry": named["symmetry"],
        "end": named["end"],
        "free": ~(on_axis | places["end"]),
    }
    boundaries = {name: boundary[mask] for name, mask in masks.items() if mask.any()}
    return replace(mesh, points=points, boundaries=boundaries)
