"""This reads a study's [part] table: a shape, or a result file of another solver."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from wlfem import checks
from wlfem.errors import InputError, about, in_table, suggestion
from wlfem.field.origin import IMPORTED, Origin
from wlfem.geometry.shapes.gmsh_file import GmshFile
from wlfem.geometry.shapes.registry import SHAPES, shape_class
from wlfem.geometry.shapes.shape import Shape
from wlfem.io.results.options import ORDER_ASSUMED, ResultOptions
from wlfem.loading.channels import Loading
from wlfem.loading.criterion import Criterion
from wlfem.loading.loads import Combined, Load, load_unit
from wlfem.material import check_finish
from wlfem.solver.solve import Solver
from wlfem.solver.solved import Solved
from wlfem.study.document import named_file
from wlfem.study.validation import StudyTable, arguments_of, parse


@dataclass(frozen=True)
class Part:
    """``inputs`` are the files that it is read from, and ``roughness`` is Rz in µm."""

    shape: Shape
    solver: Solver = "fem"
    inputs: tuple[Path, ...] = ()
    roughness: float | None = None

    @property
    def origin(self) -> Origin:
        return self.shape.origins[self.solver]


class _GmshTable(StudyTable):
    shape: str
    file: str
    scale: float = 1
    solver: Solver = "fem"
    roughness: float | None = None


def read_part(table: dict[str, Any], where: str, folder: Path) -> Part:
    """``folder`` is the one that the names of files start from."""
    if "shape" not in table:
        raise InputError(f"{where}.shape is missing. {suggestion('', SHAPES)}")
    with in_table(where):
        checks.one_of(SHAPES, shape=table["shape"])
        if table["shape"] == "gmsh":
            return _gmsh_part(parse(_GmshTable, table, where), folder)
        shared = {"solver": Solver, "scale": float, "roughness": float}
        shape = shape_class(table["shape"])
        given = arguments_of(shape, table, where, shared, shape=str, **shared)
        del given["shape"]
        solver, scale = given.pop("solver", "fem"), given.pop("scale", 1)
        check_finish(roughness := given.pop("roughness", None))
        return Part(shape(**given).scaled(scale), solver, roughness=roughness)


def _gmsh_part(table: _GmshTable, folder: Path) -> Part:
    """Its file is found from the study's folder, and ``scale`` converts the file's own unit."""
    check_finish(table.roughness)
    path = named_file(folder, table.file)
    return Part(GmshFile(path, table.scale), table.solver, (path,), table.roughness)


@dataclass(frozen=True)
class ImportedPart:
    """``where`` is the name of its table in the study."""

    path: Path
    options: ResultOptions
    where: str
    roughness: float | None = None

    origin: ClassVar[Origin] = IMPORTED

    @property
    def inputs(self) -> tuple[Path, ...]:
        return result_files(self.path)


def result_files(path: Path) -> tuple[Path, ...]:
    """A result file, and the further files that it is read from."""
    from wlfem.io.results.detect import companions

    return path, *companions(path)


AnyPart = Part | ImportedPart


def read_any_part(table: dict[str, Any], where: str, folder: Path) -> AnyPart:
    if "results" not in table and ("shape" in table or "units" not in table):
        return read_part(table, where, folder)
    if "shape" in table:
        raise InputError(f"{where} has both a shape and results. Keep one of them.")
    if "units" not in table:
        raise InputError(
            f"{where}.units is missing, and a result file does not tell them. Give its length and "
            'stress, as in "mm-MPa", "m-Pa" or "in-psi".'
        )
    given = arguments_of(ResultOptions, table, where, ["roughness"], results=str, roughness=float)
    path = named_file(folder, given.pop("results"))
    with in_table(where):
        check_finish(roughness := given.pop("roughness", None))
        return ImportedPart(path, ResultOptions(**given), where, roughness)


def check_load(part: AnyPart | None, load: Load, table: str, key: str) -> None:
    """Refuse a load that a shape cannot take. The ``key`` of this ``table`` gives its kind."""
    if isinstance(part, Part):
        with in_table(table):
            part.shape.check_load(load, key)
    elif part and (isinstance(load, Combined) or load == "rotating-bending"):
        raise InputError(
            f"{part.where}.results holds the stress of one fixed load, which wlfem can scale but "
            'not rotate or combine. Give the load as "axial" for a force, or as "bending" or '
            '"torsion" for a moment. For several loads, solve each as a step and give '
            "[[load.channels]]; rotating bending is two bending steps at right angles, 90° apart."
        )


def imported_field(part: ImportedPart, load: Load | Loading, criterion: Criterion) -> Solved:
    """The kind of a single ``load`` only gives its unit."""
    from wlfem.io.results.loaded import import_load

    loading, unit = (load, load.unit) if isinstance(load, Loading) else (None, load_unit(load))
    with about(part.path), in_table(part.where):
        imported = import_load(part.path, part.options, unit, loading)
        if imported.mises_only and criterion.needs_components:
            key = "models.effective_stress" if criterion.takes_mean else "assessment"
            raise InputError(
                f"holds von Mises stress alone, which does not give {criterion.name}. Export the "
                f'six components, or set {key}.criterion = "von-mises".'
            )
    warnings = [*imported.field.warnings]
    if imported.order_assumed and criterion.needs_components:
        warnings.append(ORDER_ASSUMED)
    named = (
        [f"{part.path.name}: {text}" for text in some] for some in (warnings, imported.remarks)
    )
    return Solved(imported.field, None, *named)
