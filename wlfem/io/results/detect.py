"""This module lists the result formats, and tells a file's by its content or else its name."""

import re
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from wlfem.errors import InputError
from wlfem.io.results.content import Content
from wlfem.io.text import first_bytes

_HEAD = 8192
_WITH_FILES = (".pvtu", ".pvd", ".vtkhdf", ".hdf", ".xdmf", ".xmf", ".msh")
_HDF5 = b"\x89HDF"
KNOWN = (
    "CalculiX .frd and .dat, Abaqus .fil and .rpt, Ansys .rst, Nastran .op2, MED, VTK, XDMF, gmsh, "
    "Exodus, VMAP and meshio's formats"
)


class _Format(NamedTuple):
    """``signature`` is a pattern for the first bytes of a file, and counts before its ending."""

    endings: str
    signature: bytes = b""


# By the module in this package that reads them.
_FORMATS = {
    "frd": _Format(".frd", rb"\A(\xef\xbb\xbf)?\s*1[CU]"),
    "fil": _Format(".fil .odb", rb"\A\*I "),
    "dat": _Format(
        "",
        rb"\A\s*(S T E P +\d|E I G E N V A L U E|B U C K L I N G|[a-z].* for set \S+ and time )",
    ),
    "op2": _Format(".op2", rb"\A(\x04\0\0\0[\2\3]\0\0\0\x04|\0\0\0\x04\0\0\0[\2\3]\0\0\0\x04)"),
    "med": _Format(".med .rmed .mmed", rb"(?s)\A\x89HDF.*(ENS_MAA|INFOS_GENERALES)"),
    "exodus": _Format(".e .exo .ex2 .exoii .g", rb"\ACDF[\x01\x02\x05]"),
    "meshes": _Format(
        ".vtu .pvtu .pvd .vtk .vtkhdf .xdmf .xmf .msh",
        rb"(?s)\A\x89HDF.*VTKHDF|<VTKFile|\A# vtk DataFile|<Xdmf|\A\$MeshFormat",
    ),
    "ansys": _Format(".rst"),
    "vmap": _Format(".vmap"),
    "table": _Format(".rpt"),
    "by_meshio": _Format(
        ".tec .avs .h5m .hmf .cgns .mdpa .mesh .meshb .vol .f3grid .post .dato .su2 .ugrid .ele "
        ".node .ply .stl .obj .off .wkt .inp .bdf .nas .fem",
        rb"(?im)^[ \t]*ZONE\b[^\0]{0,400}= *FE(POINT|BLOCK|TRI|QUAD|TETRA|BRICK)",
    ),
}


def reader_for(path: Path) -> str | None:
    """The module that reads this file; None if it does not look like a result file."""
    head = first_bytes(path, _HEAD)
    for reader, known in _FORMATS.items():
        if known.signature and re.search(known.signature, head):
            return reader
    for reader, known in _FORMATS.items():
        if path.suffix.lower() in known.endings.split():
            return reader
    if head.startswith(_HDF5):
        if b"VMAP" in head:
            return "vmap"
        if path.suffix.lower() in (".h5", ".hdf5"):
            raise InputError("is an HDF5 file, but not VMAP. If it goes with an .xdmf, name that.")
        return "exodus"
    return "table" if _is_table_of_stresses(head) else None


def companions(path: Path) -> list[Path]:
    """The further files that a result file is read from. Reading it tells what is wrong."""
    reader = {".dat": "dat", **dict.fromkeys(_WITH_FILES, "meshes")}.get(path.suffix.lower())
    return import_module(f"wlfem.io.results.{reader}").companions(path) if reader else []


def _is_table_of_stresses(head: bytes) -> bool:
    """Unlike a table of fatigue tests, it has headings for a volume and for a stress tensor."""
    from wlfem.io.results.table.header import role_of

    texts = (head.decode(encoding, "replace") for encoding in ("utf-8", "cp1252", "utf-16"))
    words = {word for text in texts for word in re.split(r"[,;\t\r\n|]", text)}
    words |= {part for word in words for part in word.split()}
    roles = {role_of(word.strip('"\ufeff ')) for word in words}
    return bool(roles & {"xx", "mises"} and roles & {"volume", "evol", "ivol"})


def open_results(path: Path) -> Content:
    """A file of no known format is tried as a table, whose reader says what it lacks."""
    reader = import_module(f"wlfem.io.results.{reader_for(path) or 'table'}")
    return with_elements(reader.read(path))


def with_elements(content: Content) -> Content:
    if not any(len(cells.ids) for cells in content.cells):
        found = f", only {left_out_text(content)}" if content.left_out else ""
        raise InputError(
            f"has no solid, plane or axisymmetric elements{found}. The weakest link needs a "
            "volume: mesh the critical region with solids."
        )
    return content


def left_out_text(content: Content) -> str:
    return ", ".join(f"{count:,} {kind}" for kind, count in content.left_out.items())
