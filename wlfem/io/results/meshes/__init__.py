"""This package reads the open mesh formats with results: those of VTK, XDMF and gmsh."""

import re
from pathlib import Path

from wlfem.errors import InputError
from wlfem.io.results.content import Content
from wlfem.io.results.grid import content
from wlfem.io.results.isolated import CURE, parsing
from wlfem.io.results.meshes import collection, legacy, msh, vtkhdf, xdmf


def read(path: Path) -> Content:
    with path.open("rb") as file:
        head = file.read(8192)
    if head.startswith(b"\x89HDF"):
        return vtkhdf.read(path)
    if b"<Xdmf" in head:
        return xdmf.read(path)
    for kind, signature, reader in (
        ("VTU", rb"<VTKFile", collection.read),
        ("VTK", rb"\A\s*# vtk DataFile", legacy.read),
        ("gmsh", rb"\$MeshFormat", msh.read),
    ):
        if re.search(signature, head):
            with parsing(kind):
                return content(reader(path))
    raise InputError(
        f"it does not start as a VTU, VTK, XDMF or gmsh file does, and may be corrupt. {CURE}"
    )


def companions(path: Path) -> list[Path]:
    """The further files that a result file is read from."""
    match path.suffix.lower():
        case ".pvtu" | ".pvd":
            return collection.named_files(path)
        case ".vtkhdf" | ".hdf":
            return vtkhdf.named_files(path)
        case ".msh":
            return [file for file in msh.numbered_files(path).values() if file != path]
    # An XDMF file keeps its numbers in an HDF5 file, by custom of the same name.
    return [path.with_suffix(".h5")]
