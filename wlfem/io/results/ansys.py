"""This module reads Ansys .rst files, from the mesh and records that ansys-mapdl-reader gives."""

import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wlfem.arrays import Array, Indices
from wlfem.errors import InputError
from wlfem.field.cells import CELL_TYPES
from wlfem.io.results import axes, isolated
from wlfem.io.results.content import Content, SectorNote, Step, StepKind, Stress
from wlfem.io.results.grid import Block, Data, Grid, content, type_of, unsupported
from wlfem.io.results.numbering import rows_of
from wlfem.loading.tensors import COMPONENTS

_HEADER_WORDS, _RESULTS, _FIRST_NODE = 100, 12, 10
_AXISYMMETRIC, _WITH_THICKNESS = 1, 3
# By the number of ANTYPE.
_KINDS: dict[int, StepKind] = {0: "static", 1: "buckling", 2: "mode", 3: "harmonic", 4: "transient"}

_HEXAHEDRA = {5, 45, 62, 64, 65, 95, 164, 185, 186, 225, 226}
_TETRAHEDRA = {92, 98, 168, 187, 227, 285}
_PLANES = {2, 13, 42, 82, 182, 183, 222, 223}
# Masses, loads on surfaces, contact, pretension, constraints and unsolved meshes: no material.
_WITHOUT_MATERIAL = {21, *range(151, 155), 156, 159, *range(169, 180), 184, 200, 201, 251, 252}
_SHELLS = {28, 41, 43, 51, 61, 63, 91, 93, 99, 143, 163, 181, 208, 209, 281}
_BEAMS = {1, 3, 4, 8, 10, 11, 12, 14, 16, 17, 18, 20, 23, 24, 37, 39, 40, 44, 52, 54, 59, 60}
_BEAMS |= {161, 180, 188, 189, 214, 250, 263, 264, 265, 280, 288, 289, 290}
# The shape, the pairs of nodes that coincide in it, and its own nodes among the stored ones.
_DEGENERATE = {
    "hexahedron": [
        ("tetra", [(2, 3), (4, 5), (5, 6), (6, 7)], [0, 1, 2, 4, 8, 9, 11, 16, 17, 18]),
        ("pyramid", [(4, 5), (5, 6), (6, 7)], [0, 1, 2, 3, 4, 8, 9, 10, 11, 16, 17, 18, 19]),
        ("wedge", [(2, 3), (6, 7)], [0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18]),
    ],
    "quad": [("triangle", [(2, 3)], [0, 1, 2, 4, 5, 7])],
}

# Places in an element's table of pointers.
_STRESS, _EULER_ANGLES = 2, 9
# Rows of the elements, the number of corners stored for each, and those that are wanted.
_Selection = tuple[Indices, int, list[int]]


def read(path: Path) -> Content:
    isolated.require("ansys.mapdl.reader", "ansys", "Ansys .rst")
    with isolated.parsing("Ansys"):
        _check_header(path)
    return isolated.read("Ansys", _read, path)


def _check_header(path: Path) -> None:
    with path.open("rb") as file:
        head = file.read(4 * (_HEADER_WORDS + 2)).ljust(4 * (_HEADER_WORDS + 2), b"\0")
    length, _, *items = struct.unpack(f"<{_HEADER_WORDS + 2}I", head)
    if (length, items[0]) != (_HEADER_WORDS, _RESULTS):
        raise InputError("it is no Ansys result file, or is corrupt. Name the solver's .rst file.")
    if path.stat().st_size < max(len(head), 4 * (items[96] + (items[97] << 32))):
        raise ValueError("it is shorter than its header says")


def _read(path: Path) -> Content:
    result = open_result(path)
    if result.version < 14.5:
        raise InputError(f"it is from Ansys {result.version}. Solve with 14.5 or later.")
    if result._is_distributed:
        raise InputError("it is one part of a distributed run. Join the parts with RESCOMBINE.")
    result._store_mesh(parse_vtk=False)
    mesh, notes = result.mesh, list[str]()
    ids = np.asarray(mesh.enum, dtype=np.int64)
    wanted = np.ones(len(ids), dtype=bool)
    if result.n_sector > 1:
        # A second copy of the sector may follow, for the imaginary part of a harmonic.
        wanted = ids <= result._resultheader["csEls"]
        notes.append(
            SectorNote(
                f"This is one of {result.n_sector} cyclic sectors, with the stress as stored, "
                "which is the whole stress only if all sectors are loaded alike."
            )
        )
    points, blocks, selections = _cells(result, wanted)
    options = {int(keys[2]) for keys in _plane_options(result)}
    if _AXISYMMETRIC in options and len(options) > 1:
        raise InputError("it mixes axisymmetric with plane elements. Export one kind.")
    if _WITH_THICKNESS in options:
        notes.append("The thickness of the plane elements is not read from the file.")
    order = np.full(len(ids), -1)
    order[rows_of(ids, result._eeqv, "element")] = np.arange(len(result._eeqv))
    places = np.concatenate([order[:0], *(order[rows] for rows, _, _ in selections)])
    steps = []
    for step, time in enumerate(result.time_values):
        load = partial(_corner_stress, path, step, order, selections)
        arrays = [Data("S", "element-node", 6, load, COMPONENTS)]
        tables = element_tables(result, step)[places[places >= 0]]
        if not _has_stress(result, tables):
            arrays = []
        if result.available_results["NSL"]:
            arrays.append(Data("nodal solution", "node", 0, partial(np.zeros, 0)))
        steps.append((f"time {time:g}", arrays))
    sets = {
        name: np.flatnonzero(np.isin(ids, own)) for name, own in mesh.element_components.items()
    }
    for material in np.unique(mesh.material_type):
        sets[f"material={material}"] = np.flatnonzero(mesh.material_type == material)
    axisymmetric = _AXISYMMETRIC in options if options else None
    found = content(Grid("Ansys", points, blocks, steps, ids, sets, notes, axisymmetric))
    return replace(found, steps=joined(result, found.steps))


def joined(result: Any, sets: Sequence[Step]) -> list[Step]:
    """The steps of these data sets, of which a real and an imaginary one make one step.

    The imaginary set has kcmplx = 1 in its header, and follows the real one of its substep.
    """
    header = result._resultheader
    kind = _KINDS.get(header["kan"])
    harmonic = kind == "harmonic"
    groups: list[dict[bool, Step]] = []
    times: list[float] = []
    for i, one in enumerate(sets):
        imaginary = bool(result._result_solution_header(i)["kcmplx"] == 1)
        follows = i > 0 and np.array_equal(header["ls_table"][i][:2], header["ls_table"][i - 1][:2])
        if imaginary and follows and True not in groups[-1]:
            groups[-1][True], times[-1] = one, result.time_values[i]
        else:
            groups.append({imaginary: one})
            times.append(result.time_values[i])
    steps = []
    for parts, time in zip(groups, times, strict=True):
        if True not in parts and not (harmonic and header["cpxrst"]):
            steps.append(replace(parts[False], kind=kind))
            continue
        loads = [parts[part].fields.get("S") if part in parts else None for part in (False, True)]
        fields = {"S": partial(_complex_stress, *loads)} if any(loads) else {}
        name = f"{'harmonic' if harmonic else 'complex mode'}, frequency {time:g}"
        steps.append(Step(name, fields, "harmonic" if harmonic else "mode"))
    return steps


def _complex_stress(
    real: Callable[[], Stress] | None, imaginary: Callable[[], Stress] | None
) -> Stress:
    if real is None or imaginary is None:
        raise InputError(
            f"the step is harmonic, but its stress has no {'imaginary' if real else 'real'} part. "
            "Solve again, and write both."
        )
    return replace(real(), imaginary=imaginary())


def _plane_options(result: Any) -> list[Any]:
    used = set(np.unique(result.mesh._ans_etype).tolist())
    return [
        result._element_table["keyopts"][number]
        for number, routine in result.mesh.ekey.tolist()
        if routine in _PLANES and number in used
    ]


def _cells(result: Any, wanted: Any) -> tuple[Array, list[Block], list[_Selection]]:
    mesh, table = result.mesh, result._element_table
    points, routines = np.array(mesh.nodes, dtype=float), dict(mesh.ekey.tolist())
    starts, sizes = mesh._elem_off[:-1] + _FIRST_NODE, np.diff(mesh._elem_off) - _FIRST_NODE
    types = np.where(wanted, mesh._ans_etype, 0)
    blocks, selections = [], []
    for number in np.unique(types).tolist():
        rows = np.flatnonzero(types == number)
        size = int(table["nodelm"][number]) if number else 0
        kind = kind_of(routines[number], size) if number else "vertex"
        if kind in ("vertex", "shell", "beam"):
            blocks.append(Block(kind, np.zeros((len(rows), 1), dtype=np.int64), rows))
            continue
        columns = np.arange(size)
        numbers = mesh._elem.take(starts[rows, None] + columns, mode="clip")
        present = (numbers != 0) & (columns < sizes[rows, None])
        nodes = np.full(numbers.shape, -1)
        nodes[present] = rows_of(mesh.nnum, numbers[present], "node")
        count = int(table["nodstr"][number])
        if count < CELL_TYPES[kind].corners:
            raise InputError(f"its elements {routines[number]} hold no stress at their corners.")
        for block, own in split(kind, nodes, rows):
            points, block = with_midside_nodes(points, block)
            blocks.append(block)
            selections.append((block.rows, count, own))
    return points, blocks, selections


def kind_of(routine: int, nodes: int) -> str:
    """The shape in which elements of a type such as 186 are stored, or why they are left out."""
    for kind, routines in (
        ("hexahedron", _HEXAHEDRA),
        ("tetra", _TETRAHEDRA),
        ("triangle" if nodes == 6 else "quad", _PLANES),
        ("shell", _SHELLS),
        ("beam", _BEAMS),
        ("vertex", _WITHOUT_MATERIAL),
    ):
        if routine in routines:
            return kind
    raise unsupported(f"Ansys {routine}")


def split(shape: str, nodes: Indices, rows: Indices) -> Iterator[tuple[Block, list[int]]]:
    """Blocks by true shape, each with the places of its corners among the stored ones.

    Ansys stores wedges, pyramids and triangles with repeated nodes.
    """
    whole = (shape, list[tuple[int, int]](), list(range(nodes.shape[1])))
    for true_shape, pairs, own in [*_DEGENERATE.get(shape, []), whole]:
        chosen = np.ones(len(rows), dtype=bool)
        for first, second in pairs:
            chosen &= nodes[:, first] == nodes[:, second]
        own = [place for place in own if place < nodes.shape[1]]
        if chosen.any():
            block = Block(type_of(true_shape, len(own)), nodes[chosen][:, own], rows[chosen])
            yield block, own[: CELL_TYPES[true_shape].corners]
        nodes, rows = nodes[~chosen], rows[~chosen]


def with_midside_nodes(points: Array, block: Block) -> tuple[Array, Block]:
    """Put a node halfway along each edge whose midside node was dropped, marked by -1."""
    count = CELL_TYPES[block.type_name].corners
    cells, edges = np.nonzero(block.nodes[:, count:] < 0)
    if not len(cells):
        return points, block
    weights = CELL_TYPES[block.type_name].from_corners[count:]
    ends = np.nonzero(np.isclose(weights, 0.5))[1].reshape(-1, 2)
    pairs = np.sort(block.nodes[cells[:, None], ends[edges]], axis=1)
    pairs, own = np.unique(pairs, axis=0, return_inverse=True)
    nodes = block.nodes.copy()
    nodes[cells, count + edges] = len(points) + own.ravel()
    return np.concatenate([points, points[pairs].mean(axis=1)]), replace(block, nodes=nodes)


def open_result(path: Path) -> Any:
    from ansys.mapdl.reader.rst import Result

    return Result(path, read_mesh=False)


def element_tables(result: Any, step: int) -> Indices:
    """Where the table of pointers of each element is in the file; 0 where it has none."""
    offset = int(result._result_solution_header(step)["ptrESL"])
    if not offset:
        return np.zeros(len(result._eeqv), dtype=np.int64)
    start = int(result._resultheader["rpointers"][step]) + offset
    tables = result.read_record(start).view(np.int64)
    return np.where(tables != 0, tables + start, 0)


def _has_stress(result: Any, tables: Indices) -> bool:
    return any(result.read_record(table)[_STRESS] for table in tables[tables != 0].tolist())


def _corner_stress(
    path: Path, step: int, order: Indices, selections: Sequence[_Selection]
) -> Array:
    """The unaveraged stress. ``order`` gives each element's place in the solution, or -1.

    The library's own routines average, or write past their buffers on shells and layered solids.
    """
    result = open_result(path)
    tables = np.append(element_tables(result, step), 0)[order]
    values = np.full((len(order), 8, 6), np.nan)
    for rows, count, wanted in selections:
        stress, angles = _records(result, tables[rows], count)
        values[rows, : len(wanted)] = to_global(stress, angles)[:, wanted]
    return values


def _records(result: Any, tables: Indices, count: int) -> tuple[Array, Array]:
    stress, angles = np.full((len(tables), count, 6), np.nan), np.zeros((len(tables), count, 3))
    for row, table in enumerate(tables.tolist()):
        pointers = result.read_record(table).tolist() if table else [0] * (_EULER_ANGLES + 1)
        # A negative pointer stands for a record of zeros.
        if pointers[_STRESS] < 0:
            stress[row] = 0
        elif pointers[_STRESS]:
            record = result.read_record(table + pointers[_STRESS])
            # Some files add the principal stresses, the intensity and the equivalent stress.
            if len(record) not in (6 * count, 11 * count) or record.dtype.kind != "f":
                raise InputError(
                    "an element does not have one stress at each corner: it is layered, or the "
                    "file is corrupt. Use homogeneous solids."
                )
            stress[row] = record.reshape(count, -1)[:, :6]
            if pointers[_EULER_ANGLES] > 0:
                record = result.read_record(table + pointers[_EULER_ANGLES])
                angles[row] = record[: 3 * count].reshape(-1, 3)
    return stress, angles


def to_global(stress: Array, angles: Array) -> Array:
    """Rotate back from axes that were rotated about z, the new x and the new y, in degrees."""
    rotated = angles.any(axis=-1)
    if rotated.any():
        from scipy.spatial.transform import Rotation

        turns = Rotation.from_euler("ZXY", angles[rotated], degrees=True).as_matrix()
        stress = stress.copy()
        stress[rotated] = axes.to_global(stress[rotated], turns.mT)
    return stress
