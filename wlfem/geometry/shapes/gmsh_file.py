"""This shape is a round part whose section the user has drawn or meshed in gmsh."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Self

import numpy as np

from wlfem import checks, scripts
from wlfem.errors import InputError, ParameterError, about
from wlfem.geometry.gmsh_input import contour
from wlfem.geometry.gmsh_input.geo_commands import script_warning
from wlfem.geometry.gmsh_input.geo_script import ScriptOptions, run_script
from wlfem.geometry.gmsh_input.mixed_mesh import Complex, MixedMesh
from wlfem.geometry.gmsh_input.msh_file import read_msh
from wlfem.geometry.gmsh_input.validation import (
    check_section,
    check_unfolded,
    xy_text,
)
from wlfem.geometry.meshing.mesh import CellName, SectionMesh, reversed_cells
from wlfem.geometry.meshing.mesher import check_size
from wlfem.geometry.meshing.sizing import Density
from wlfem.geometry.outline import Outline
from wlfem.geometry.shapes.shape import LONGEST, SHORTEST, Section, Shape

# The density that stands for the file's own element sizes.
FILE_DENSITY = 25

_EXAMPLE = """\
[part]
shape = "gmsh"
# A .geo or a .msh, relative to this study. A .geo is a script that can run any command on this
# computer: use only one that you trust.
file = $file
# scale = 1000          # the millimetres in one unit of the file
"""
_EXAMPLE_SCRIPT = """\
// The section of a stepped shaft, in mm. x is the radius and y the axis.
small = 10; large = 15; fillet = 2; step = 60; length = 120;
size = 4;  // of the elements; wlfem makes them smaller at a notch

Point(1) = {0, 0, 0, size};
Point(2) = {small, 0, 0, size};
Point(3) = {small, step - fillet, 0, size};
Point(4) = {small + fillet, step - fillet, 0, size};  // the fillet's centre
Point(5) = {small + fillet, step, 0, size};
Point(6) = {large, step, 0, size};
Point(7) = {large, length, 0, size};
Point(8) = {0, length, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 4, 5};
Line(4) = {5, 6};
Line(5) = {6, 7};
Line(6) = {7, 8};
Line(7) = {8, 1};
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

// The loaded faces. In half of a part, name the mirror plane "symmetry" instead.
Physical Curve("end") = {1, 6};
Physical Curve("axis") = {7};
Physical Surface("section") = {1};
"""


@dataclass(frozen=True)
class GmshFile(Shape):
    """This shape is a round part whose section is drawn or meshed in gmsh.

    x is the radius and y the axis. Physical curves named "end", "symmetry" and "axis" give the
    boundaries; all else is free surface.

    Parameters
    ----------
    file : path
        A .geo or a .msh. A .geo is a script that can run any command on this computer: use only one
        that you trust.
    scale : float
        The millimetres in one unit of the file.

    Examples
    --------
    This mesh, in the ``meshes`` folder of wlfem's source, is of an hourglass with a waist of 10 mm:

    >>> from wlfem import GmshFile
    >>> print(round(GmshFile("meshes/hourglass-coarse.msh").smallest_section.diameter, 3))
    10.0
    """

    file: str | Path
    scale: float = 1.0

    example = _EXAMPLE
    example_script = _EXAMPLE_SCRIPT

    def __post_init__(self) -> None:
        checks.positive(scale=self.scale)
        named = isinstance(self.file, str | os.PathLike)
        if not named or Path(self.file).suffix.lower() not in (".geo", ".msh"):
            raise ParameterError(f"`file` ({self.file}) must name a gmsh .geo or .msh file.")
        object.__setattr__(self, "file", Path(self.file))
        if self._is_script:
            scripts.check_allowed(Path(self.file).name)
            if self._script_warning:
                scripts.announce(self._script_warning)
        boundary = self._file_mesh.points[np.concatenate(list(self._file_mesh.boundaries.values()))]
        for size in (2 * boundary.real.max() * self.scale, np.ptp(boundary.imag) * self.scale):
            if not SHORTEST <= size <= LONGEST:
                raise ParameterError(
                    f"the part in `file` measures {size:g} mm, outside {SHORTEST:g} to "
                    f"{LONGEST:g}. Set `scale` to the millimetres in one unit of the file."
                )
        _ = self._facets  # refuses a sharp corner

    @cached_property
    def smallest_section(self) -> Section:
        return Section(*(self.scale * size for size in contour.smallest_section(self._file_mesh)))

    @property
    def has_notch(self) -> bool:
        return len(contour.changes_of_section(self._file_mesh)) > 0

    def outline(self) -> Outline:
        raise InputError(
            'A part from a gmsh file has no outline of lines and arcs, which solver = "nominal" '
            'needs. Use solver = "fem", or give the part as shape = "profile".'
        )

    def mesh(self, density: Density, cell_name: CellName) -> SectionMesh:
        check_size(self.estimate_elements(density, cell_name), density)
        with about(self.file):
            if self._is_script:
                mesh, nominal = self._remeshed(density, cell_name), density.elements_in_radius
            else:
                mesh, nominal = self._file_mesh, FILE_DENSITY * 2 ** _halvings(density)
                for _ in range(_halvings(density)):
                    mesh = mesh.halved()
                check_unfolded(mesh)
        check_size(mesh.count(cell_name), density)
        return self._placed(mesh).section_mesh(cell_name, nominal)

    def estimate_elements(self, density: Density, cell_name: CellName) -> float:
        if not self._is_script:
            return self._file_mesh.count(cell_name) * 4 ** _halvings(density)
        triangles = self._graded.count("triangle6")
        share = 1 if cell_name == "triangle6" else 0.5
        return share * triangles * (density.elements_in_radius / FILE_DENSITY) ** 2

    def ladder(self, first: int) -> Iterator[Density]:
        if self._is_script:
            return super().ladder(first)
        return (Density(FILE_DENSITY * 2**step) for step in count())

    def warnings(self) -> list[str]:
        warnings = contour.end_warnings(self._scaled_mesh(self._file_mesh))
        warnings += filter(None, [self._script_warning])
        if len(self._facets):
            warnings.append(
                f"In {Path(self.file).name} straight edges stand for a curve, as at "
                f"{xy_text(self._facets[0])}. Subdividing keeps their corners, where the stress "
                "then grows without limit. Save the mesh with gmsh -2 -order 2, or give its .geo."
            )
        return warnings

    def _scaled(self, scale: float) -> Self:
        return replace(self, scale=self.scale * scale)

    @property
    def _is_script(self) -> bool:
        return Path(self.file).suffix.lower() == ".geo"

    @cached_property
    def _script_warning(self) -> str | None:
        return script_warning(Path(self.file)) if self._is_script else None

    @cached_property
    def _file_mesh(self) -> MixedMesh:
        """The mesh that the file holds, or that the script's own sizes give."""
        with about(self.file):
            path = Path(self.file)
            section = run_script(path, ScriptOptions()) if self._is_script else read_msh(path)
            return check_section(section)

    @cached_property
    def _facets(self) -> Complex:
        with about(self.file):
            if not self._is_script:
                check_unfolded(self._file_mesh)
            return contour.check_corners(self._file_mesh, facets_allowed=not self._is_script)

    @cached_property
    def _graded(self) -> MixedMesh:
        with about(self.file):
            return self._run(1, quadrilaterals=False)

    def _run(self, size_factor: float, quadrilaterals: bool, plain: bool = False) -> MixedMesh:
        """A script that sets no size at a notch must not leave it with two or three elements."""
        notches = contour.notch_points(self._file_mesh).tolist()
        fineness = math.pi / 2 / FILE_DENSITY
        options = ScriptOptions(size_factor, quadrilaterals, plain, notches, fineness)
        return check_section(run_script(Path(self.file), options))

    def _remeshed(self, density: Density, cell_name: CellName) -> MixedMesh:
        # Quartering a mesh of twice the size leaves no triangle, whatever the script asks for.
        quadrilaterals = cell_name != "triangle6"
        size_factor = FILE_DENSITY / density.elements_in_radius * (2 if quadrilaterals else 1)
        mesh = self._run(size_factor, quadrilaterals)
        if len(mesh.folded()):
            mesh = self._run(size_factor, quadrilaterals, plain=True)
        check_unfolded(mesh)
        return mesh

    def _scaled_mesh(self, mesh: MixedMesh) -> MixedMesh:
        return replace(mesh, points=mesh.points * self.scale)

    def _placed(self, mesh: MixedMesh) -> MixedMesh:
        """In mm, and above z = 0 if that is a mirror plane, as every other shape is."""
        mesh = self._scaled_mesh(mesh)
        if "symmetry" not in mesh.boundaries:
            return mesh
        points = mesh.points - 1j * mesh.points[mesh.boundaries["symmetry"][0, 0]].imag
        if points[mesh.boundaries["end"][0, 0]].imag > 0:
            return replace(mesh, points=points)
        boundaries = {name: reversed_cells(edges) for name, edges in mesh.boundaries.items()}
        cells = reversed_cells(mesh.triangles), reversed_cells(mesh.quads)
        return MixedMesh(points.conj(), *cells, boundaries)


def _halvings(density: Density) -> int:
    return max(0, math.ceil(math.log2(density.elements_in_radius / FILE_DENSITY)))
