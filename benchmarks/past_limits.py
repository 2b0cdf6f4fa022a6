"""An input just past each limit that the manual states, and a way to run it in little memory."""

import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import openpyxl

MEMORY = 2 * 10**9

_CAPPED = f"""
import contextlib, io, json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY}))
from wlfem.cli import main
for arguments in json.load(sys.stdin):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main(arguments)
        except SystemExit as stop:
            code = stop.code
    print(json.dumps([code, out.getvalue(), err.getvalue()]))
"""
_HEADER = "Stress amplitude [MPa],Cycles,Result\n"
_ROWS = "450,120000,broken\n400,10000000,run-out\n"
_LIFE_FIT = """format = 1
[models.castillo_canteli]
[[tests]]
file = "lives.csv"
load = "axial"
specimen = { shape = "cylinder", diameter = 8, length = 20 }
"""

Writer = Callable[[Path], object]


@dataclass(frozen=True)
class Case:
    """``words`` are in the refusal. ``file`` is the name and the writer of the input, if any."""

    name: str
    words: str
    arguments: list[str]
    file: tuple[str, Writer] | None = None


def write_inputs(folder: Path, cases: Iterable[Case]) -> None:
    (folder / "life.toml").write_text(_LIFE_FIT, encoding="utf-8")
    for name, write in filter(None, (case.file for case in cases)):
        write(folder / name)


def run_capped(folder: Path, commands: Iterable[list[str]]) -> list[tuple[int, str, str]]:
    """The exit code, output and messages of each command, all run in one new process."""
    done = subprocess.run(
        [sys.executable, "-c", _CAPPED],
        input=json.dumps(list(commands)).encode(),
        stdout=subprocess.PIPE,
        cwd=folder,
        # Each thread reserves memory, so the cap would otherwise depend on the number of cores.
        # And an installed wlfem is compiled once, not at every start.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""},
        check=True,
    )
    return [tuple(json.loads(line)) for line in done.stdout.splitlines()]


def _text(make: Callable[[], str]) -> Writer:
    return lambda path: path.write_text(make(), encoding="utf-8", newline="")


def _sparse(size: int, start: bytes = b"") -> Writer:
    def write(path: Path) -> None:
        with path.open("wb") as file:
            file.write(start)
            file.truncate(size + 1)

    return write


def _workbook(rows: Callable[[], bytes]) -> Writer:
    """A real workbook, with these rows of XML in its sheet."""

    def write(path: Path) -> None:
        openpyxl.Workbook().save(path)
        with zipfile.ZipFile(path) as empty:
            parts = {name: empty.read(name) for name in empty.namelist()}
        parts["xl/worksheets/sheet1.xml"] = (
            b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
            b"<sheetData>%b</sheetData></worksheet>" % rows()
        )
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
            for name, content in parts.items():
                book.writestr(name, content)

    return write


def _sheet_of_tests(count: int) -> bytes:
    heading = b'<c t="inlineStr"><is><t>%b</t></is></c>'
    header = b"<row>%b%b</row>" % (heading % b"Stress amplitude [MPa]", heading % b"Cycles")
    return header + b"<row><c><v>450</v></c><c><v>120000</v></c></row>" * count


def _levels(count: int) -> str:
    outcomes = ("10000000,run-out", "120000,broken")
    return _HEADER + "".join(f"{400 + i / 50:.2f},{outcomes[i % 2]}\n" for i in range(count))


def _stresses_in_sets(count: int) -> str:
    return "element,set,volume,mises\n" + "".join(f"{i + 1},s{i},1,100\n" for i in range(count))


def _strip(count: int) -> str:
    """A mesh of one row of squares."""
    nodes = [f"{i + 1} {i % 2} {i // 2} 0" for i in range(2 * count + 2)]
    cells = [f"{i} 3 0 {i} {i + 1} {i + 3} {i + 2}" for i in range(1, 2 * count, 2)]
    sections = {
        "MeshFormat": ["2.2 0 8"],
        "Nodes": [len(nodes), *nodes],
        "Elements": [count, *cells],
    }
    return "".join(
        f"{line}\n"
        for name, lines in sections.items()
        for line in (f"${name}", *lines, f"$End{name}")
    )


def _listed(count: int, first: float, step: float) -> str:
    return str([first + i * step for i in range(count)])


def _setting(name: str, words: str, command: str, *settings: str) -> Case:
    return Case(name, words, [command, *(f"--set={setting}" for setting in settings)])


def _inspected(name: str, words: str, file: str, write: Writer) -> Case:
    return Case(name, words, ["inspect", file], (file, write))


def _gmsh(name: str, words: str, file: str, write: Writer) -> Case:
    part = f"--set=part={{shape='gmsh', file='{file}'}}"
    return Case(name, words, ["endurance", part], (file, write))


_POINTS = str([[z, 20] for z in range(201)])
_WIRE = "part={shape='cylinder', diameter=1, length=4000}"
_SLENDER = ["part.length=400000", "mesh.elements_in_radius=4"]
_DEFECTS = "--set=defects={file='pores.csv', column='size', threshold=5, volume=40}"
_GRID = [f"sweep.part.{key}={{from=1, to=5, count=101}}" for key in ("radius", "scale")]

CASES = [
    _setting("elements", "limit is 200,000", "endurance", "mesh.elements_in_radius=650"),
    _setting("edges", "limit is 8,000", "endurance", *_SLENDER),
    _setting("length in bending", "too slender", "endurance", _WIRE, "load.kind=bending"),
    _setting("a dimension", "part.length", "endurance", "part.length=1.1e6"),
    _setting("smallest feature", "1/100,000", "endurance", "part.radius=1e-3", "part.length=200"),
    _setting("points", "limit is 200", "endurance", f"part={{shape='profile', points={_POINTS}}}"),
    _setting("modulus", "500", "endurance", "models.weibull.modulus=501"),
    _setting("probabilities", "1 to 100", "endurance", f"assessment.probabilities={[0.5] * 101}"),
    _setting("loads of a plan", "1 to 100", "plan", f"plan.loads={_listed(101, 28e3, 10)}"),
    _setting("series", "limit of 50", "calibrate", f"tests=[{'{},' * 51}]"),
    _setting("samples", "uncertainty.samples", "uncertainty", "uncertainty.samples=200001"),
    _setting("lives", "20 at most", "life", f"life.cycles={_listed(21, 1e5, 1e5)}"),
    _setting("stress ranges", "100 at most", "life", f"life.stress_ranges={_listed(101, 250, 1)}"),
    _setting("sample size", "sample_size", "reliability", "reliability.sample_size=10001"),
    _setting("cases of a sweep", "limit of 10,000", "sweep", *_GRID),
    Case("workers", "1 to 256", ["sweep", "--workers=257"]),
    Case("study, bytes", "1 MB", ["endurance", "big.toml"], ("big.toml", _sparse(10**6))),
    Case(
        "different loads",
        "limit is 2,000",
        ["calibrate", "--set=tests.file=levels.csv"],
        ("levels.csv", _text(lambda: _levels(2001))),
    ),
    Case(
        "samples times loads",
        "limit of 20,000,000",
        ["uncertainty", "--set=tests.file=many.csv", "--set=uncertainty.samples=200000"],
        ("many.csv", _text(lambda: _levels(101))),
    ),
    Case(
        "tests of an S-N field",
        "limit is 5,000",
        ["calibrate", "life.toml"],
        ("lives.csv", _text(lambda: _HEADER + _ROWS * 2_501)),
    ),
    Case(
        "defects, rows",
        "200,000 rows",
        ["calibrate", "--set=models.gpd={}", _DEFECTS],
        ("pores.csv", _text(lambda: "size [um]\n" + "7.5\n" * 200_000)),
    ),
    _inspected(
        "workbook, empty cells",
        "5,000,000 cells",
        "far.xlsx",
        _workbook(lambda: b'<row><c r="XFD1"/></row>' * 306),
    ),
    _gmsh(".geo, bytes", "10 MB", "big.geo", _sparse(10**7)),
    _gmsh(".msh, edges", "limit is 16,000", "strip.msh", _text(lambda: _strip(8000))),
    _gmsh(".msh, bytes", "200 MB", "big.msh", _sparse(2 * 10**8)),
    _inspected("tests, bytes", "20 MB", "big.csv", _sparse(2 * 10**7, _HEADER.encode())),
    _inspected(
        "tests, specimens", "100,000 specimens", "tall.csv", _text(lambda: _HEADER + _ROWS * 50_001)
    ),
    _inspected(
        "tests, lines", "400,000 lines", "lines.csv", _text(lambda: _HEADER + "\n" * 400_000)
    ),
    _inspected(
        "tests, columns", "256 columns", "wide.csv", _text(lambda: _HEADER + "1," * 257 + "\n")
    ),
    _inspected(
        "tests, cells",
        "5,000,000 cells",
        "cells.csv",
        _text(lambda: _HEADER + ("1," * 249 + "1\n") * 20_000),
    ),
    _inspected(
        "tests, header",
        "first 1,000 filled rows",
        "late.csv",
        _text(lambda: "note\n" * 1000 + _HEADER + _ROWS),
    ),
    Case(
        "tests, aligned line",
        "2000 characters",
        ["inspect", "spaced.txt", "--set=separator=space"],
        ("spaced.txt", _text(lambda: "S  N\n450  120000\n" + "x" * 2001)),
    ),
    _inspected("workbook, bytes", "when unpacked", "big.xlsx", _workbook(lambda: b" " * 10**8)),
    # Not by `inspect`, which reads a workbook of this length whole, as it may be a load history.
    Case(
        "workbook, specimens",
        "100,000 specimens",
        ["calibrate", "--set=tests.file=tall.xlsx"],
        ("tall.xlsx", _workbook(lambda: _sheet_of_tests(100_001))),
    ),
    _inspected(
        "workbook, cells",
        "5,000,000 cells",
        "cells.xlsx",
        _workbook(lambda: (b"<row>" + b"<c><v>1</v></c>" * 250 + b"</row>") * 20_001),
    ),
    _inspected(".frd, bytes", "64 GB", "big.frd", _sparse(64 * 2**30, b"    1C\n")),
    _inspected(
        ".frd, header lines",
        "200,000 header lines",
        "long.frd",
        _text(lambda: "    1C\n" + "    1UUSER\n" * 200_000),
    ),
    _inspected(".fil, bytes", "2 GB", "big.fil", _sparse(2 * 10**9, b"*I 19I 41921")),
    _inspected("stress table, bytes", "1 GB", "big.rpt", _sparse(10**9)),
    _inspected(
        "stress table, lines",
        "20,000,000 lines",
        "long.csv",
        _text(lambda: "volume,mises\n" + "1,9\n" * 20_000_000),
    ),
    _inspected(
        "stress table, sets", "10,000 parts", "sets.csv", _text(lambda: _stresses_in_sets(10_002))
    ),
]
