"""A section mesh holds the nodes, cells and named boundaries of a section or of a plate's face."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from wlfem.arrays import Array, Indices
from wlfem.geometry.outline import Boundary

CellName = Literal["quad", "quad8", "triangle6"]
# The nodes of a cell or an edge in the opposite sense, by their number.
_REVERSED = {
    2: [1, 0],
    3: [1, 0, 2],
    4: [0, 3, 2, 1],
    6: [0, 2, 1, 5, 4, 3],
    8: [0, 3, 2, 1, 7, 6, 5, 4],
}


def reversed_cells(cells: Indices) -> Indices:
    return cells[:, _REVERSED[cells.shape[1]]]


@dataclass(frozen=True, eq=False)
class SectionMesh:
    """Cells of one type, anticlockwise in the (r, z) plane, with nodes in VTK's order.

    ``points`` is (nodes, 2) in mm and ``cells`` is (elements, nodes of one). Each of
    ``boundaries`` is (edges, 2 or 3): start, end, then the middle node, running anticlockwise.
    The mesh is revolved about z, or else is the (x, y) face of a plate of this ``thickness``.
    ``copies`` is how many times that occurs in the whole body.
    """

    points: Array
    cell_name: CellName
    cells: Indices
    boundaries: Mapping[Boundary, Indices]
    elements_in_radius: int = 0
    copies: int = 1
    thickness: float | None = None

    def girth(self, r: Array) -> Array:
        """The length of material that a point of the mesh stands for."""
        return 2 * np.pi * r if self.thickness is None else np.full_like(r, self.thickness)

    def as_plate(self, thickness: float) -> Self:
        """This mesh and its mirror image, joined along the axis into a plate's full width."""
        image = np.arange(len(self.points)) + len(self.points)
        image[self.boundaries["axis"]] = self.boundaries["axis"]

        def both(rows: Indices) -> Indices:
            return np.concatenate([rows, image[reversed_cells(rows)]])

        return replace(
            self,
            points=np.concatenate([self.points, self.points * [-1, 1]]),
            cells=both(self.cells),
            boundaries={k: both(edges) for k, edges in self.boundaries.items() if k != "axis"},
            thickness=thickness,
        ).without_unused_nodes()

    def without_unused_nodes(self) -> Self:
        used = np.unique(self.cells)
        boundaries = {name: np.searchsorted(used, edges) for name, edges in self.boundaries.items()}
        cells = np.searchsorted(used, self.cells)
        return replace(self, points=self.points[used], cells=cells, boundaries=boundaries)
