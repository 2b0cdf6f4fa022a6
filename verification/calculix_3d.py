"""A round part in three dimensions for CalculiX: a quad8 section revolved into C3D20R bricks.

Each load has two planes of symmetry or antisymmetry through the axis, so a quarter turn is
enough. The lowest face is held as a mirror plane would hold it, and the highest is loaded. Loads
that act together share no such planes, and need the whole part.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from verification.calculix import material_cards
from wlfem.arrays import Array, Indices
from wlfem.field.cells import CELL_TYPES, gauss_rule
from wlfem.geometry.meshing.mesh import SectionMesh, reversed_cells
from wlfem.material import Elastic

# The directions held on the planes y = 0 and x = 0, and on the lowest face.
_HELD = {
    "axial": ((2,), (1,), (3,)),
    "bending": ((2,), (2, 3), (3,)),
    "torsion": ((1, 3), (2, 3), (1, 2)),
}
_CROWDING = 1.5
# The shape of each load's traction on an end, from x and y.
_TRACTIONS: dict[str, Callable[[Array, Array], tuple[Array, ...]]] = {
    "axial": lambda x, y: (0 * x, 0 * x, 0 * x + 1),
    "bending": lambda x, y: (0 * x, 0 * x, x),
    "torsion": lambda x, y: (-y, x, 0 * x),
}


def write_deck(folder: Path, mesh: SectionMesh, load: str, sectors: int, material: Elastic) -> Path:
    """Write the quarter under a load of 1 on the whole part, and return the job."""
    z = mesh.points[:, 1]
    # Every load has its peak at θ = 0, where narrow sectors pay most.
    limits = np.linspace(0, 1, sectors + 1) ** _CROWDING * np.pi / 2
    points, node, bricks = _revolved(mesh.points, mesh.cells, limits)
    edges = mesh.boundaries["end"]
    forces = spread_load(points, node, edges[np.isclose(z[edges[:, 0]], z.max())], _TRACTIONS[load])
    lowest = node[:, np.isclose(z, z.min())]
    held = list(zip((node[0], node[-1], lowest), _HELD[load], strict=True))
    if load == "bending":
        held.append((lowest[0, :1], (1,)))
    job = folder / "quarter"
    job.with_suffix(".inp").write_text(
        brick_cards("C3D20R", points, bricks, material, held, forces)
    )
    return job


def write_whole(
    folder: Path, mesh: SectionMesh, loads: Sequence[str], sectors: int, material: Elastic
) -> Path:
    """Write all of a part whose ``mesh`` is the half above z = 0, and return the job.

    Each load of 1 is a step, and acts on both ends. No symmetry is assumed: the supports only stop
    rigid motion, and carry nothing. ``sectors`` must be a multiple of four.
    """
    r, z = mesh.points.T
    image = np.where(np.isclose(z, 0), 0, len(z)) + np.arange(len(z))
    section = np.vstack([mesh.points, mesh.points * [1, -1]])
    cells = np.vstack([mesh.cells, image[reversed_cells(mesh.cells)]])
    points, node, bricks = _revolved(section, cells, np.linspace(0, 2 * np.pi, sectors + 1))
    end = mesh.boundaries["end"]

    def forces(load: str) -> Array:
        top, bottom = (spread_load(points, node, e, _TRACTIONS[load]) for e in (end, image[end]))
        return 4 * (top - bottom)

    rim = node[:, end[:, :2].flat[r[end[:, :2]].argmax()], None]
    held = [(rim[0], (1, 2, 3)), (rim[sectors], (2, 3)), (rim[sectors // 2], (3,))]
    job = folder / "whole"
    deck = brick_cards("C3D20R", points, bricks, material, held, *map(forces, loads))
    job.with_suffix(".inp").write_text(deck)
    return job


def _revolved(section: Array, cells: Indices, limits: Array) -> tuple[Array, Indices, Indices]:
    """Points, the node of each (angle, node of the section), and bricks between these angles."""
    r, z = section.T
    sectors = len(limits) - 1
    angle = np.interp(np.arange(2 * sectors + 1) / 2, np.arange(sectors + 1), limits)[:, None]
    points = np.stack(np.broadcast_arrays(r * np.cos(angle), r * np.sin(angle), z), -1)
    points = points.reshape(-1, 3)
    node = np.arange(len(points)).reshape(len(angle), -1)
    # On the axis, bricks collapse into wedges.
    node[:, r == 0] = node[0, r == 0]
    if np.isclose(limits[-1], 2 * np.pi):
        node[-1] = node[0]
    near, middle, far = node[:-1:2], node[1::2], node[2::2]
    corners, sides = cells[:, :4], cells[:, 4:]
    bricks = np.concatenate(
        [far[:, corners], near[:, corners], far[:, sides], near[:, sides], middle[:, corners]], -1
    )
    return points, node, bricks.reshape(-1, 20)


def brick_cards(
    element: str,
    points: Array,
    bricks: Indices,
    material: Elastic,
    supports: Iterable[tuple[Indices, tuple[int, ...]]],
    *steps: Array,
) -> str:
    """A whole deck. ``supports`` are nodes, each with the directions in which they are held, and
    ``steps`` are nodal forces."""
    used = np.unique(bricks)
    held = {
        (n, direction)
        for nodes, directions in supports
        for n in np.intersect1d(nodes, used)
        for direction in directions
    }
    lines = [
        "*NODE",
        *(f"{n + 1}, " + ", ".join(f"{x:.12e}" for x in points[n]) for n in used),
        f"*ELEMENT, TYPE={element}, ELSET=CELLS",
        # A line holds no more than 16 numbers.
        *(
            f"{i}, {', '.join(map(str, nodes[:15]))},\n{', '.join(map(str, nodes[15:]))}"
            for i, nodes in enumerate(bricks + 1, 1)
        ),
        *material_cards(material),
        "*BOUNDARY",
        *(f"{n + 1}, {direction}, {direction}" for n, direction in sorted(held)),
    ]
    for forces in steps:
        lines += [
            "*STEP\n*STATIC\n*CLOAD, OP=NEW",
            *(f"{n + 1}, {i + 1}, {forces[n, i]:.12e}" for n, i in np.argwhere(forces)),
            "*EL FILE\nS\n*END STEP",
        ]
    return "\n".join(lines) + "\n"


def largest_principal(job: Path, mesh: SectionMesh) -> float:
    """Over the nodes at θ = 0 of a finished job, in MPa."""
    return float(nodal_principals(job, len(mesh.points)).max())


def nodal_principals(job: Path, nodes: int) -> Array:
    """The principal stresses at the first ``nodes`` of a finished job, in MPa."""
    block = job.with_suffix(".frd").read_text().partition(" -4  STRESS")[2]
    rows = [line for line in block.partition("\n -3")[0].splitlines() if line.startswith(" -1")]
    rows = [row for row in rows if int(row[3:13]) <= nodes]
    stress = np.array([[float(row[i : i + 12]) for i in range(13, 85, 12)] for row in rows])
    return np.linalg.eigvalsh(stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])


def spread_load(
    points: Array,
    node: Indices,
    edges: Indices,
    shape_of: Callable[[Array, Array], tuple[Array, ...]],
) -> Array:
    """Nodal forces of a traction of this shape in x and y, with a quarter of a load of 1.

    It acts on the faces that ``edges`` sweep through the levels of ``node``.
    """
    near, middle, far = node[:-1:2], node[1::2], node[2::2]
    start, end, centre = edges.T
    ring = (near[:, start], near[:, end], far[:, end], far[:, start])
    between = (near[:, centre], middle[:, end], far[:, centre], middle[:, start])
    faces = np.stack([*ring, *between], -1).reshape(-1, 8)
    quad, rule = CELL_TYPES["quad8"], gauss_rule("quad", 4)
    shape, corners = quad.shape(rule.points), points[faces]
    area = np.linalg.norm(
        np.cross(*(slope @ corners for slope in quad.gradients(rule.points))), axis=-1
    )
    x, y, _ = np.moveaxis(shape @ corners, -1, 0)
    traction = np.stack(shape_of(x, y), -1)
    weighted = traction * (area * rule.weights)[..., None]
    forces = np.zeros_like(points)
    np.add.at(forces, faces, shape.T @ weighted / (4 * np.sum(weighted * traction)))
    return forces
