"""This module parses a table's rows: with NumPy where they are plain, and else cell by cell."""

import math
import re
import warnings
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from wlfem.arrays import Array
from wlfem.errors import InputError
from wlfem.io.histories.headings import Heading
from wlfem.io.histories.layout import Layout, text_of
from wlfem.io.histories.record import check_length
from wlfem.io.histories.source import TextFile, split
from wlfem.io.histories.times import STAMP, Clock
from wlfem.io.tables.common.grid import Dated, Row, Unreadable
from wlfem.io.tables.common.numbers import parse_number
from wlfem.io.tables.common.spelling import counted, quoted

_SWAP = str.maketrans(",.", ".,")
_FILL = "Fill in the missing value, or cut the record there."
# These marks belong to a time or a date, and are no number's.
_IN_STAMP = re.compile(r":\d\d[.,]|\.\d\d\.")


class Body:
    """This reads all rows into ``columns``: the ``numbers``, and then the ``stamps`` in seconds.

    A table of ``blocks`` may have empty rows, and keeps the ``rows`` that it was read from.
    """

    def __init__(
        self,
        layout: Layout,
        numbers: Sequence[Heading],
        stamps: Sequence[Heading] = (),
        blocks: bool = False,
    ) -> None:
        self._layout, self._numbers, self._blocks = layout, numbers, blocks
        self._clocks = {heading: Clock() for heading in stamps}
        self._read = [array("d") for _ in (*numbers, *stamps)]
        self._next = layout.grid.rows[0].number
        self._decimal: str | None = None
        self._footer: list[Row] = []
        self.rows: list[Row] = []
        self.warnings = list(layout.warnings)
        if isinstance(layout.source, TextFile):
            self._read_text(layout.source, layout.grid.separator or "")
        else:
            self._decide_decimal(layout.grid.rows)
            self._add_rows(layout.grid.rows)
        self.columns = [np.frombuffer(column) for column in self._read]

    @property
    def clauses(self) -> list[str]:
        """What the summary should say of the reading."""
        grid = self._layout.grid
        clauses = [f"sheet {quoted(grid.sheet)}"] if grid.sheet else []
        clauses += ["decimal comma"] if self._decimal == "," else []
        if self._footer:
            count = counted(len(self._footer), grid.row_word)
            clauses.append(f"footer of {count} from {quoted(grid.text(self._footer[0]))} left out")
        return clauses

    def _read_text(self, source: TextFile, separator: str) -> None:
        line, end = self._next, ""
        for piece in source.pieces(line):
            count = piece.count("\n") + (not piece.endswith("\n"))
            if self._decimal is None and any(
                mark in piece and mark in _IN_STAMP.sub("", piece)
                for mark in ".,"
                if mark != separator or '"' in piece
            ):
                self._decide_decimal(split(piece, separator, line))
            plain = line == self._next and not (self._footer or self._blocks)
            if not (plain and self._add_plain(piece, separator, count)):
                self._add_rows(split(piece, separator, line))
            line, end = line + count, (end + piece[-20_000:])[-20_000:]
            check_length(len(self._read[0]))
        if not end.endswith("\n") and line == self._next and not self._blocks:
            self._check_last_number(end.split("\n")[1:][-30:], line - 1)

    def _add_plain(self, piece: str, separator: str, count: int) -> bool:
        """Whether every line was a sound row. If not, nothing is added."""
        if self._decimal == ",":
            piece, separator = piece.translate(_SWAP), separator.translate(_SWAP)
        lines, width = piece.split("\n")[:count], len(self._layout.headings)
        # Rows may end in separators, or lack the cells of a last column for remarks.
        cells = len(lines[0].split()) if separator == " " else lines[0].count(separator) + 1
        if '"' in lines[0]:
            cells = min(cells, width)
        if cells <= max(self._layout.values):
            return False
        types = {h.position: "f8" for h in self._numbers} | {
            h.position: STAMP for h in self._clocks
        }
        try:
            with warnings.catch_warnings(action="ignore"):
                table = np.loadtxt(
                    lines,
                    [(str(at), types.get(at, "U1")) for at in range(cells)],
                    comments=None,
                    delimiter=None if separator == " " else separator,
                    quotechar='"',
                    ndmin=1,
                )
            columns = [table[str(heading.position)] for heading in self._numbers]
        except ValueError:
            return False
        if len(table) != count or any((table[str(at)] != "").any() for at in range(width, cells)):
            return False
        if not all(np.isfinite(column).all() for column in columns):
            return False
        columns += [clock.seconds(table[str(h.position)]) for h, clock in self._clocks.items()]
        if any(np.isnan(column).any() for column in columns):
            return False
        self._extend(columns)
        self._next += count
        return True

    def _add_rows(self, rows: list[Row]) -> None:
        grid, data, numbers = self._layout.grid, [], []
        for row in rows:
            if self._layout.is_remark(row):
                self._footer.append(row)
                continue
            if self._footer:
                raise InputError(
                    f"{grid.place(self._footer[0])}: the text {quoted(grid.text(self._footer[0]))} "
                    "stands among the numbers. Remove it if nothing is missing there."
                )
            if row.number != self._next and not self._blocks:
                raise InputError(
                    f"{grid.place(Row(self._next, []))} is empty, which is a gap in the record. "
                    "Fill it in, or remove it if no sample is missing."
                )
            self._check_width(row, row is rows[-1])
            numbers.append([self._number(row, heading) for heading in self._numbers])
            data.append(row)
            self._next = row.number + 1
        if not data:
            return
        columns = list(np.array(numbers).T)
        for heading, clock in self._clocks.items():
            texts = [text_of(row.at(heading.position)).encode("ascii", "replace") for row in data]
            columns.append(clock.seconds(np.array(texts, STAMP)))
            if (wrong := np.isnan(columns[-1])).any():
                raise self._error(data[wrong.argmax()], heading, "is no time or date. Correct it.")
        self._extend(columns)
        self.rows += data if self._blocks else []

    def _extend(self, columns: Iterable[Array]) -> None:
        for read, column in zip(self._read, columns, strict=True):
            read.frombytes(column.tobytes())

    def _check_width(self, row: Row, last: bool) -> None:
        grid, width = self._layout.grid, len(self._layout.headings)
        if len(row.cells) > width:
            raise InputError(
                f"{grid.place(row)}: {quoted(grid.text(row))} has {len(row.cells)} cells, but the "
                f"table has {counted(width, 'column')}. Correct the row, or head every column."
            )
        # Between spaces, a missing cell shifts the others.
        if len(row.cells) <= max(self._layout.values) and (last or grid.separator == " "):
            raise InputError(
                f"{grid.place(row)}: {quoted(grid.text(row))} is cut short. Complete the row, or "
                "remove it if it is the last."
            )

    def _check_last_number(self, lines: list[str], number: int) -> None:
        """A file that stops within a number has no last line feed, and fewer decimals there."""
        ends = [re.search(r"[.,]\d*([eE][-+]?\d*)?$|$", line) for line in lines]
        *others, last = [len(end[0]) for end in ends if end] or [0]
        if len(others) >= 5 and len(set(others)) == 1 and last < others[0] and self._decimal:
            raise InputError(
                f"line {number}: {quoted(lines[-1])} seems cut short, as it has fewer digits than "
                "the rows before it. Remove it, or end it with a line break if it is whole."
            )

    def _number(self, row: Row, heading: Heading) -> float:
        cell = row.at(heading.position)
        number = parse_number(cell)
        if not (number and number.bare):
            raise self._error(row, heading, f"is not a number. {_FILL}")
        value = number.value(self._decimal or ".")
        if value is None:
            problem = "has another decimal mark than the other numbers. Write all in one way."
            raise self._error(row, heading, problem)
        if not math.isfinite(value):
            raise self._error(row, heading, f"is not finite. {_FILL}")
        return value

    def _error(self, row: Row, heading: Heading, problem: str) -> InputError:
        cell, place = row.at(heading.position), self._layout.grid.place(row, heading.position)
        if cell == "":
            return InputError(f"{place}: {heading.label} is empty, which is a gap. {_FILL}")
        if isinstance(cell, Unreadable) and not (
            isinstance(cell, Dated) and heading in self._clocks
        ):
            return InputError(f"{place} holds {cell}.")
        return InputError(f"{place}: {quoted(text_of(cell))} in {heading.label} {problem}")

    def _decide_decimal(self, rows: list[Row]) -> None:
        """The first number that allows only one mark decides; 1,234 allows both."""
        used = {heading.position: heading for heading in self._numbers}
        doubt: tuple[Row, Heading] | None = None
        for row in rows:
            for at in {*used, *self._layout.values}:
                cell = row.at(at)
                marked = isinstance(cell, str) and ("." in cell or "," in cell)
                number = parse_number(cell) if marked else None
                # Other columns may hold names, such as 1.1 and 1.2 for blocks.
                asked = at in used or not self._blocks
                if number and number.bare and asked and None in number[:2]:
                    if not self._layout.is_remark(row):
                        self._decimal = "," if number.point is None else "."
                        return
                elif number and number.ambiguous and at in used:
                    doubt = doubt or (row, used[at])
        if doubt is None:
            return
        row, heading = doubt
        cell, separator = text_of(row.at(heading.position)), self._layout.grid.separator
        cells = [r.at(heading.position) for r in rows if not self._layout.is_remark(r)]
        # A rig that writes three decimals writes them in every row.
        fixed = not self._blocks and separator != ";" and all("." in str(c) for c in cells)
        if "," in cell or not (separator == "," or fixed):
            raise self._error(
                row,
                heading,
                "may have a decimal mark or a thousands separator, and no other number tells "
                "which. Save the numbers without thousands separators, or with a fourth decimal.",
            )
        self._decimal = "."
        if separator != ",":
            self.warnings.append(
                f"The point in {quoted(cell)} is read as a decimal point, not as a thousands "
                "separator. No number in the file tells which it is."
            )
