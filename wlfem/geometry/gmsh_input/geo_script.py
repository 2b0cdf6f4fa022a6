"""This module meshes a user's .geo in a child process, as gmsh can crash or hang on a script."""

import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wlfem.child import CLEANUP_PENDING, ChildDiedError, call_once
from wlfem.errors import InputError
from wlfem.geometry.gmsh_input.geo_commands import MAX_SCRIPT_BYTES
from wlfem.geometry.gmsh_input.msh_file import MAX_BYTES, MshSection, parse_msh, read_file
from wlfem.geometry.gmsh_input.validation import xy_text
from wlfem.geometry.meshing.gmsh_session import load_gmsh
from wlfem.geometry.meshing.sizing import DEFAULT_GRADING, MAX_BOUNDARY_EDGES
from wlfem.io.text import read_bytes, well_formed

MAX_SECONDS = 120


@dataclass(frozen=True)
class ScriptOptions:
    """``size_factor`` multiplies the script's sizes.

    For ``quadrilaterals`` every element is then quartered. ``plain`` drops the script's
    Transfinite and Recombine. Near ``notches``, rows of x, y and the notch's own length, elements
    are no larger than ``fineness`` times that length before the factor.
    """

    size_factor: float = 1
    quadrilaterals: bool = False
    plain: bool = False
    notches: Sequence[Sequence[float]] = ()
    fineness: float = 0


def run_script(path: Path, options: ScriptOptions) -> MshSection:
    """The script's mesh, of second order."""
    text = read_file(path, MAX_SCRIPT_BYTES)
    if b"\0" in text or text.startswith(b"\xef\xbb\xbf"):
        raise InputError(
            "gmsh reads plain text only. Save the script as UTF-8 without a byte-order mark."
        )
    load_gmsh()
    # As gmsh takes it: in UTF-8, whatever the locale.
    task = partial(_run_in_child, well_formed(str(path.absolute())), options)
    try:
        answer = call_once(task, MAX_SECONDS, {"OMP_NUM_THREADS": "1"})
    except TimeoutError:
        raise InputError(
            f"gmsh did not finish it in {MAX_SECONDS:g} s. Look for an endless loop, a curve "
            "that crosses another, or far too small a mesh size."
        ) from None
    except ChildDiedError:
        raise InputError(
            "gmsh stopped without a mesh. Remove any Exit from the script, and check that "
            "gmsh itself can mesh it."
        ) from None
    if isinstance(answer, InputError):
        raise answer
    return parse_msh(answer)


def _run_in_child(script: str, options: ScriptOptions) -> bytes | InputError:
    try:
        gmsh = load_gmsh()
        gmsh.initialize(readConfigFiles=False)
        _mesh_script(gmsh, script, options)
        return _saved(gmsh)
    except InputError as error:
        return error
    except Exception as error:  # gmsh raises nothing more specific
        cause = str(error).strip().rstrip(".")
        return InputError(f"gmsh cannot mesh it: {cause:.300}. Open it in gmsh to mend it.")


def _mesh_script(gmsh: Any, script: str, options: ScriptOptions) -> None:
    mesh = gmsh.model.mesh
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.AbortOnError", 2)
    _open(gmsh, script)
    if not gmsh.model.getEntities(2) or gmsh.model.getEntities(3):
        raise InputError("must draw the section as one or more plane surfaces, and no volume.")
    for surface in gmsh.model.getEntities(2):
        _check_uncrossed(gmsh.model, surface)
    mesh.clear()
    if options.plain:
        mesh.removeConstraints()
    settings = {
        "MeshSizeFactor": gmsh.option.getNumber("Mesh.MeshSizeFactor") * options.size_factor,
        "FlexibleTransfinite": 1,
        "LcIntegrationPrecision": 1e-4,
        "RecombineAll": options.quadrilaterals and not options.plain,
        "RecombinationAlgorithm": 1,
        "SubdivisionAlgorithm": options.quadrilaterals,
        "ElementOrder": 1,
        "SecondOrderIncomplete": 1,
        "SecondOrderLinear": 0,
        "HighOrderOptimize": 0,
        "MshFileVersion": 4.1,
        "Binary": 0,
        "SaveAll": 1,
        "SaveParametric": 0,
    }
    for name, value in settings.items():
        gmsh.option.setNumber(f"Mesh.{name}", float(value))
    if options.notches:
        x, y, scale = np.transpose(options.notches)

        def size(_dimension: int, _tag: int, r: float, z: float, _: float, own: float) -> float:
            ours = options.fineness * (scale + DEFAULT_GRADING * np.hypot(x - r, y - z)).min()
            return min(own, float(ours))

        mesh.setSizeCallback(size)
    mesh.generate(1)
    if len(mesh.getNodes()[0]) > MAX_BOUNDARY_EDGES:
        raise InputError(
            f"its mesh would have more than {MAX_BOUNDARY_EDGES:,} elements along its curves. "
            "Give it larger sizes, or use fewer elements in the radius."
        )
    mesh.generate(2)
    mesh.setOrder(2)


def _open(gmsh: Any, script: str) -> None:
    try:
        gmsh.open(script)
    except Exception as error:
        if "Zero radius" not in str(error):
            raise
        # gmsh kept no such circle, but its start, centre and end lie on top of each other.
        gmsh.model.geo.synchronize()
        points = [gmsh.model.getValue(0, tag, []) for _, tag in gmsh.model.getEntities(0)]
        ((corner, _),) = Counter(complex(x, y) for x, y, _ in points).most_common(1)
        raise InputError(
            f"a radius of 0 leaves a sharp corner at {xy_text(corner)}. At a re-entrant one the "
            "elastic stress is infinite: give the radius that the tool leaves."
        ) from None


def _check_uncrossed(model: Any, surface: tuple[int, int]) -> None:
    """gmsh splits the edges of crossing curves again and again, for minutes."""
    curves = []
    for _, tag in model.getBoundary([surface], oriented=False):
        (low,), (high,) = model.getParametrizationBounds(1, tag)
        curves.append(model.getValue(1, tag, np.linspace(low, high, 65)).reshape(-1, 3)[:, :2])
    low, high = np.min(curves, axis=1), np.max(curves, axis=1)
    overlap = np.all((low[:, None] <= high) & (high[:, None] >= low), axis=-1)
    for i, j in np.argwhere(np.triu(overlap, 1)):
        one, other = curves[i] @ [1, 1j], curves[j] @ [1, 1j]
        step, across, apart = np.diff(one)[:, None], np.diff(other), other[:-1] - one[:-1, None]
        sine = (step.conj() * across).imag
        sine[abs(sine) <= 1e-9 * abs(step * across)] = np.nan
        here, there = (apart.conj() * across).imag / sine, (apart.conj() * step).imag / sine
        met = (one[:-1, None] + here * step)[np.maximum(abs(here - 0.5), abs(there - 0.5)) < 0.501]
        # Neighbours meet at their ends.
        inner = abs(met[:, None] - one[[0, -1]]).min(axis=1) > 0.1 * abs(step).min()
        inner &= abs(met[:, None] - other[[0, -1]]).min(axis=1) > 0.1 * abs(across).min()
        if inner.any():
            raise InputError(
                f"two of its curves cross at {xy_text(met[inner][0])}. Check their points."
            )


def _saved(gmsh: Any) -> bytes:
    """The mesh in gmsh's format, which it writes to nothing but a file."""
    try:
        with CLEANUP_PENDING, tempfile.TemporaryDirectory(prefix="wlfem-") as folder:
            path = Path(folder, "mesh.msh")
            gmsh.write(well_formed(str(path)))
            mesh = read_bytes(path, MAX_BYTES)
    except InputError as error:
        raise InputError(f"its mesh {error}") from None
    except Exception:
        mesh = b""
    # gmsh does not notice a full disk.
    if b"$EndElements" not in mesh:
        raise InputError(
            "gmsh cannot save its mesh in the folder for temporary files, which is full or "
            "read-only. Make room, or set the variable TMPDIR to another folder."
        )
    return mesh
