"""This module reads a mesh and its views from gmsh's .msh as results.

meshio would lose element tags, steps and element-node data.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from wlfem.arrays import Array, Indices
from wlfem.errors import InputError
from wlfem.field.cells import CELL_TYPES
from wlfem.field.stored import Location
from wlfem.io.msh import TYPES, ParsedMsh, UnknownElementError, Values
from wlfem.io.results.content import WarningNote
from wlfem.io.results.grid import FACES, SOLIDS, Block, Data, Grid, dimension, unsupported
from wlfem.io.results.numbering import Numbering, rows_of

_HINTS = {13: "wedge with 18 nodes", 14: "pyramid with 14 nodes"}
_HEXAHEDRON20 = [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
_TO_VTK = {
    "tetra10": [*range(8), 9, 8],
    "hexahedron20": _HEXAHEDRON20,
    "hexahedron27": [*_HEXAHEDRON20, 22, 23, 21, 24, 20, 25, 26],
    "wedge15": [*range(6), 6, 9, 7, 12, 14, 13, 8, 10, 11],
    "pyramid13": [*range(5), 5, 8, 10, 6, 7, 9, 11, 12],
}
_VIEWS: dict[str, Location] = {
    "NodeData": "node",
    "ElementData": "element",
    "ElementNodeData": "element-node",
}
_NUMBERED = re.compile(r"(.*_)(\d+)")


def read(path: Path) -> Grid:
    parsed = _parsed(path)
    notes = _add_other_partitions(path, parsed)
    node_tags, points = parsed.nodes[0]
    blocks, ids, rows, sets = _cells(parsed, node_tags)
    tags = np.concatenate([part.tags for part in parsed.elements])
    # A view of a partitioned mesh may cover ghosts, and partitions that are not here.
    values_of = partial(_values, lenient=any(part.partitions for part in parsed.elements))
    steps = []
    for step, views in sorted(parsed.views.items()):
        arrays = []
        for (name, kind, width), parts in views.items():
            location = _VIEWS[kind]
            if location == "node":
                load = partial(values_of, parts, node_tags, np.arange(len(points)), "node", ())
            else:
                within = blocks if location == "element-node" else ()
                load = partial(values_of, parts, tags, rows, "element", within)
            arrays.append(Data(name, location, width, load))
        steps.append((f"time {parsed.times[step]:g}", arrays))
    return Grid("gmsh", points, blocks, steps, ids, sets, notes)


def _parsed(path: Path) -> ParsedMsh:
    parsed = ParsedMsh()
    try:
        parsed.read(path.read_bytes())
    except UnknownElementError as error:
        raise unsupported(_HINTS.get(error.code, f"gmsh {error.code}")) from None
    if not (parsed.nodes and (parsed.elements or parsed.partitions)):
        raise InputError("it has no mesh, or is truncated. Save the mesh with the view.")
    if len(parsed.nodes) > 1:
        raise InputError("it holds several meshes. Save one, with its views.")
    return parsed


def _partitions(parsed: ParsedMsh) -> tuple[set[int], int]:
    """Those that the body's elements belong to, and the least number that there are in all."""
    ranks = [dimension(TYPES[part.code][0]) for part in parsed.elements]
    highest = max(ranks, default=0)
    body = (part for part, rank in zip(parsed.elements, ranks, strict=True) if rank == highest)
    named = {number for part in body for number in part.partitions}
    return {n for n in named if n > 0}, max([parsed.partitions, *map(abs, named)])


def numbered_files(path: Path) -> dict[int, Path]:
    """The files beside name_n.msh that are named as its partitions would be, by their numbers."""
    if not ((name := _NUMBERED.fullmatch(path.stem)) and path.is_file()):
        return {}
    like = re.compile(rf"{re.escape(name[1])}(\d+){re.escape(path.suffix)}")
    files = sorted(path.parent.iterdir())
    return {int(found[1]): file for file in files if (found := like.fullmatch(file.name))}


def _add_other_partitions(path: Path, parsed: ParsedMsh) -> list[str]:
    """gmsh writes partition n of name.msh to name_n.msh. The result is a note on what was read."""
    (held, count), name = _partitions(parsed), _NUMBERED.fullmatch(path.stem)
    if len(held) > 1 or not count:
        return []
    files = numbered_files(path) if name and held <= {int(name[2])} else {}
    # Version 2.2 does not say how many there are.
    count = parsed.partitions or max([count, *files])
    if count == 1:
        return []
    others = [files[n] for n in sorted(files) if 1 <= n <= count]
    if len(others) < count:
        return [
            WarningNote(
                f"The file holds only one of {count} partitions, so it is a piece of the body and "
                "the loads are too high. Keep all the files together, named as gmsh names them "
                f"(name_1.msh to name_{count}.msh), or save the mesh as one file."
            )
        ]
    for number, file in enumerate(others, start=1):
        if file.name != path.name:
            _add_partition(parsed, file, number, count)
    tags, points = (np.concatenate(part) for part in zip(*parsed.nodes, strict=True))
    tags, first, own = np.unique(tags, return_index=True, return_inverse=True)
    if np.abs(points - points[first][own]).max() > 1e-6 * np.ptp(points, axis=0).max():
        raise InputError("its partitions put one node at different places. Save them all again.")
    parsed.nodes = [(tags, points[first])]
    return [f"All {count} partitions are read, from {others[0].name} to {others[-1].name}."]


def _add_partition(parsed: ParsedMsh, file: Path, number: int, count: int) -> None:
    try:
        other = _parsed(file)
    except (InputError, OSError, ValueError, LookupError) as error:
        raise InputError(f"its partition {file.name} cannot be read: {error}") from None
    held, least = _partitions(other)
    if held - {number} or not 0 < least <= count or other.partitions != parsed.partitions:
        raise InputError(
            f"{file.name} is not partition {number} of its {count}. Save all partitions again, in "
            "a folder of their own."
        )
    parsed.nodes += other.nodes
    parsed.elements += other.elements
    parsed.names |= other.names
    parsed.times |= other.times
    for step, views in other.views.items():
        for key, parts in views.items():
            parsed.views.setdefault(step, {}).setdefault(key, []).extend(parts)


def _cells(
    parsed: ParsedMsh, node_tags: Indices
) -> tuple[list[Block], Indices, Indices, dict[str, Indices]]:
    """The blocks, the tag of each cell, the cell of each listed element, and the sets."""
    flat = rows_of(node_tags, np.concatenate([e.nodes.ravel() for e in parsed.elements]), "node")
    ends = np.cumsum([part.nodes.size for part in parsed.elements])
    blocks, ids, rows, sets, count = [], [], [], defaultdict(list), 0
    for part, numbers in zip(parsed.elements, np.split(flat, ends[:-1]), strict=True):
        name = TYPES[part.code][0]
        nodes = numbers.reshape(part.nodes.shape)[:, _TO_VTK.get(name, slice(None))]
        first = own = np.arange(len(nodes))
        if parsed.old and len(np.unique(part.groups)) > 1:
            # Version 2.2 lists an element once for each of its physical groups.
            _, first, own = np.unique(nodes, axis=0, return_index=True, return_inverse=True)
        blocks.append(Block(name, nodes[first], count + np.arange(len(first))))
        ids.append(part.tags[first])
        rows.append(count + own.ravel())
        count += len(first)
        for tag in np.unique(part.groups[part.groups > 0]).tolist():
            members = part.in_group(tag)
            sets[parsed.names.get((dimension(name), tag), str(tag))].append(rows[-1][members])
    joined = {name: np.unique(np.concatenate(parts)) for name, parts in sets.items()}
    return blocks, np.concatenate(ids), np.concatenate(rows), joined


def _values(
    parts: Sequence[Values],
    tags: Indices,
    rows: Indices,
    what: str,
    blocks: Sequence[Block],
    lenient: bool,
) -> Array:
    """``blocks`` are given for values at element nodes, which follow the nodes' order."""
    most = max(part.values.shape[1] for part in parts)
    values = np.full((rows.max() + 1, most, parts[0].values.shape[2]), np.nan)
    sizes = np.zeros(len(values), dtype=int)
    if lenient:  # the faces between two partitions are in the files of both
        tags, first = np.unique(tags, return_index=True)
        rows = rows[first]
    numbering = Numbering(tags, what, ValueError)
    for part in parts:
        found = numbering.find(part.tags) if lenient else numbering.rows(part.tags)
        own, size = rows[found[found >= 0]], part.values.shape[1]
        values[own, :size], sizes[own] = part.values[found >= 0], size
    for block in blocks:
        name, size = block.type_name, block.nodes.shape[1]
        if (
            name in SOLIDS | FACES
            and not np.isin(sizes[block.rows], [0, CELL_TYPES[name].corners, size]).all()
        ):
            raise InputError(
                "the view is not of the same order as the mesh. Export one value for each node."
            )
        if name in _TO_VTK and most >= size:
            values[block.rows, :size] = values[block.rows][:, _TO_VTK[name]]
    return values
