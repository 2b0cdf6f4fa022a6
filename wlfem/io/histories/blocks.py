"""This module reads a block spectrum from a table, as amplitudes, means and counts."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wlfem.arrays import Array, Mask
from wlfem.errors import InputError
from wlfem.io.histories.body import Body
from wlfem.io.histories.headings import NO_UNIT, Heading
from wlfem.io.histories.layout import Layout
from wlfem.io.histories.source import TextFile
from wlfem.io.histories.units import Scale, scale_of
from wlfem.io.tables.common.spelling import fold, listed, quoted
from wlfem.io.tables.common.units import cycles_unit
from wlfem.loading.history import MAX_BLOCKS as MAX_BLOCKS
from wlfem.loading.loads import LoadUnit

_FILLERS = re.compile(
    r"\b(of|the|per block|in block|applied|axial|bending|torsion(al)?|nominal|value)\b"
    r"|\b(load|last(?!wechsel|spiel)|force|kraft|moment|torque|stress|spannungs?|factor)(en)?"
)
_SYMBOL = "(?:[fmpst]|sigma)?"
_ROLES = {
    "amplitude": rf"{_SYMBOL}(a|amp|ampl|amplitudes?|alt|alternating)|ausschlag",
    "range": rf"{_SYMBOL}ranges?|delta{_SYMBOL}|d[fm]|schwingbreite|peaktopeak|doubleamplitude",
    "mean": rf"{_SYMBOL}(means?|mittel(wert|last|kraft)?|moyenne)|[fmpst]m|sigmam"
    r"|offset|static|average",
    "minimum": rf"{_SYMBOL}(min|minimum|minimal)|lower|valley|unter(last|kraft)?",
    "maximum": rf"{_SYMBOL}(max|maximum|maximal)|upper|peak|ober(last|kraft)?",
    "ratio": r"r|r?ratior?|verhaltnisr?",
    "cycles": r"(number|no|num|n)?(k|kilo)?(cycles?|reversals)(counts?|n)?|ni?|counts?"
    r"|occurrences|repeats|repetitions|haufigkeit|(anzahl)?(zyklen|lastwechsel|(last|schwing)spiele)"
    r"|(last|schwing)spielzahl|number|anzahl",
}
_CUMULATIVE = re.compile(r"[ck]umul|\b[ck]um|accum|\bsum|exceed|uberschreit|total|running")
_NAMES = re.compile(r"(block|step|level|stufe|class|bin)?(no|nr|number|id|index|#)?")
_LOADS = ("amplitude", "range", "mean", "minimum", "maximum")
_EXAMPLE = "Head the columns as in: amplitude [kN], mean [kN], cycles."

Check = Callable[[Mask, str], None]


class Spectrum(NamedTuple):
    amplitudes: Array
    means: Array
    counts: Array
    scale: Scale
    clauses: list[str]
    warnings: list[str]


def role_of(heading: Heading) -> str | None:
    if _CUMULATIVE.search(fold(heading.text)):
        return "cumulative"
    # Alone, N is a count and min a minimum, though both are units too.
    for name in (heading.name, heading.text):
        words = " ".join(re.findall(r"[^\W_]+", fold(name)))
        key = _FILLERS.sub("", words).replace(" ", "")
        for role, names in _ROLES.items():
            if re.fullmatch(names, key) and not (role == "cycles" and key == "n" and words != "n"):
                return role
    return None


def read(layout: Layout, wanted: LoadUnit | None, unit: str | None) -> Spectrum:
    _check_size(layout)
    columns, warnings = _columns(layout)
    body = Body(layout, list(columns.values()), blocks=True)
    read = dict(zip(columns, body.columns, strict=True))

    def check(wrong: Mask, problem: str) -> None:
        if wrong.any():
            raise InputError(f"{layout.grid.place(body.rows[wrong.argmax()])}: {problem}")

    loads = {role: _with_unit(columns[role]) for role in _LOADS if role in columns}
    stated = {heading.unit for heading in loads.values()} - {""}
    if len(stated) > 1 and not all(heading.unit for heading in loads.values()):
        raise InputError("the loads have different units, and one has none. Give each its unit.")
    scales = []
    for role, heading in loads.items():
        heading = heading._replace(unit=heading.unit or min(stated, default=""))
        scales.append(scale_of(heading, layout.notes, wanted, unit, "load.blocks"))
        read[role], wanted = read[role] * scales[-1].factor, scales[-1].to
    if len(stated) > 1 and wanted == "factor":
        raise InputError("the loads have different units. Give all in one.")

    counts = read.pop("cycles") * _multiple(columns["cycles"])
    check(counts < 0, "the number of cycles is negative. Correct it.")
    amplitudes, means = _cycle(read, check)
    if not (counts * amplitudes).any():
        raise InputError("has no block with both an amplitude and cycles above zero. Add one.")
    clauses = [", ".join(f"{role} from {heading.label}" for role, heading in columns.items())]
    clauses += ["mean 0 (assumed)"] if read.keys() <= {"amplitude", "range"} else []
    if empty := int((counts == 0).sum()):
        clauses.append(f"{empty} without cycles left out")
    used = counts > 0
    warnings += [*body.warnings, *dict.fromkeys(text for s in scales for text in s.warnings)]
    scale = scales[0]._replace(clause=" and ".join(dict.fromkeys(s.clause for s in scales)))
    return Spectrum(
        amplitudes[used], means[used], counts[used], scale, clauses + body.clauses, warnings
    )


def _check_size(layout: Layout) -> None:
    rows = len(layout.grid.rows)
    if isinstance(layout.source, TextFile):
        rows = 0
        for piece in layout.source.pieces(layout.grid.rows[0].number):
            if (rows := rows + piece.count("\n")) > MAX_BLOCKS:
                break
    if rows > MAX_BLOCKS:
        raise InputError(
            f"has more than the limit of {MAX_BLOCKS:,} blocks. Join like blocks, or name a "
            "measured signal in load.history."
        )


def _columns(layout: Layout) -> tuple[dict[str, Heading], list[str]]:
    columns: dict[str, Heading] = {}
    unused = []
    for heading in layout.headings:
        role = role_of(heading)
        if role in columns and role != "cumulative":
            raise InputError(
                f"both {columns[role].label} and {heading.label} give the {role}. Remove one."
            )
        if role:
            columns[role] = heading
        elif heading.position in layout.values and not _NAMES.fullmatch(
            heading.words.replace(" ", "")
        ):
            unused.append(heading.label)
    cumulative = columns.pop("cumulative", None)
    if cumulative and "cycles" not in columns:
        raise InputError(
            f"{cumulative.label} seems to hold cumulative counts. Give each block's own count, "
            "which is the difference between two rows, in a column headed cycles."
        )
    found = listed(h.label for h in layout.headings if h.text) or "no headings"
    if "cycles" not in columns:
        raise InputError(f"has no column of cycles, but {found}. {_EXAMPLE}")
    if not columns.keys() & {"amplitude", "range"} and (
        len(columns.keys() & {"minimum", "maximum", "mean", "ratio"}) < 2
        or not columns.keys() & {"minimum", "maximum"}
    ):
        raise InputError(
            f"has no column for the amplitude, the range, or the minimum and maximum, but {found}. "
            f"{_EXAMPLE}"
        )
    warning = f"Not used: {listed(unused)}. A mean load must be headed mean, and a load ratio R."
    return columns, [warning] if unused else []


def _with_unit(heading: Heading) -> Heading:
    """In "F min", min is no unit."""
    return (
        heading._replace(unit="")
        if fold(heading.unit) in ("min", "m") and heading.text[-1].isalpha()
        else heading
    )


def _multiple(heading: Heading) -> float:
    """How many cycles the number 1 stands for."""
    words = re.findall(r"reversals|\bk(?:ilo)?(?= ?cycles)", fold(heading.name))
    units = [*words, *([heading.unit] if heading.unit not in NO_UNIT else [])]
    multiples = {cycles_unit(unit) for unit in units}  # "kcycles [10^3]" says one thing twice
    if None in multiples:
        raise InputError(
            f"{heading.label} has the unknown unit {quoted(heading.unit)}. Give the cycles of each "
            "block as a plain number."
        )
    return float(np.prod(np.array(list(multiples), float)))


def _cycle(read: dict[str, Array], check: Check) -> tuple[Array, Array]:
    """The amplitude and the mean from the first columns that fix them. The others must agree."""
    low, high, mean, ratio = map(read.get, ("minimum", "maximum", "mean", "ratio"))
    with np.errstate(all="ignore"):
        if "amplitude" in read or "range" in read:
            amplitude = read["amplitude"] if "amplitude" in read else read["range"] / 2
        elif low is not None and high is not None:
            amplitude = (high - low) / 2
        elif mean is not None:
            amplitude = mean - read["minimum"] if high is None else high - mean
        else:
            top = read["minimum"] / read["ratio"] if high is None else high
            amplitude = top * (1 - read["ratio"]) / 2
        if mean is None and high is not None:
            mean = high - amplitude
        elif mean is None and low is not None:
            mean = low + amplitude
        elif mean is None:
            mean = 0 * amplitude if ratio is None else amplitude * (1 + ratio) / (1 - ratio)
    check(~np.isfinite(amplitude + mean), "this ratio R fixes no cycle. Give the mean instead.")
    check(amplitude < 0, "the amplitude is negative, or the minimum above the maximum. Correct it.")
    low, high = mean - amplitude, mean + amplitude
    # Typed tables are rounded.
    slack = 0.02 * amplitude + 0.005 * np.abs(mean)
    for role, value in {"range": 2 * amplitude, "minimum": low, "maximum": high}.items():
        problem = f"the {role} does not agree with the other columns. Correct or remove it."
        check(np.abs(read.get(role, value) - value) > slack, problem)
    if ratio is not None:
        problem = "the ratio R does not agree with the other columns. Correct or remove it."
        check(np.abs(ratio * high - low) > slack * (1 + np.abs(ratio)), problem)
    return amplitude, mean
