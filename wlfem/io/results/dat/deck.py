"""This module reads from a CalculiX deck its mesh, sets, orientations and kinds of step."""

import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wlfem.arrays import Array, Indices
from wlfem.errors import InputError, about
from wlfem.io.results.content import Cells
from wlfem.io.results.numbering import Numbering
from wlfem.io.text import decode, read_bytes

MAX_BYTES, MAX_FILES = 1_000_000_000, 1000

# Their nodes are in VTK's order.
_SOLIDS = {4: "tetra", 6: "wedge", 8: "hexahedron", 10: "tetra10", 15: "wedge15"}
_SOLIDS |= {20: "hexahedron20"}
_INCLUDE = re.compile(r"\n[ \t]*\*[ \t]*INCLUDE[ \t]*,[ \t]*INPUT[ \t]*=([^\n]*)", re.I)


class Card(NamedTuple):
    """In capitals and without blanks, as CalculiX reads it."""

    keyword: str
    options: dict[str, str]
    data: str

    @property
    def words(self) -> list[str]:
        return self.data.replace(",", " ").split()


class Deck:
    """``requests`` has the sets whose stress each step prints, where it names any."""

    def __init__(self, path: Path) -> None:
        self.cards = cards = list(_cards(text_of(path, [])))
        keywords = [card.keyword for card in cards]
        if not {"NODE", "ELEMENT"} <= {*keywords}:
            raise InputError("has no *NODE or no *ELEMENT. Put the deck of this run there.")
        if not 0 < keywords.count("STEP") == keywords.count("ENDSTEP"):
            raise InputError("lacks an *END STEP, so it is truncated. Put the whole deck there.")
        nodes, self.requests = [], [set[str]()]
        solids: dict[str, list[Indices]] = defaultdict(list)
        members: dict[str, list[Indices]] = defaultdict(list)
        self.left_out: Counter[str] = Counter()
        self.other_ids = [np.zeros(0, np.int64)]
        for card in cards:
            try:
                if card.keyword == "NODE" and card.data:
                    nodes.append(_nodes(card))
                elif card.keyword == "ELEMENT" and card.data:
                    members[card.options.get("ELSET", "")].append(self._elements(card, solids))
                elif card.keyword == "ELSET":
                    members[card.options["ELSET"]] += _members(card, members)
                elif card.keyword == "SOLIDSECTION":
                    material = f"material={card.options['MATERIAL']}"
                    members[material] += members.get(card.options["ELSET"], [])
                elif card.keyword == "STEP":
                    self.requests.append(set())
                elif card.keyword == "ELPRINT" and "S" in card.words:
                    self.requests[-1].add(card.options["ELSET"])
            except (ValueError, KeyError, OverflowError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:100]
                raise _damaged(f"under *{card.keyword}: {cause}") from None
        # Of two nodes with one number, the later counts.
        table = np.concatenate([np.zeros((0, 4)), *nodes])[::-1]
        numbers, rows = np.unique(table[:, 0].astype(np.int64), return_index=True)
        self.points, numbering = table[rows, 1:], Numbering(numbers, "node", _damaged)
        self.cells: dict[str, Cells] = {}
        for name, parts in solids.items():
            table = np.concatenate(parts)
            kind = _SOLIDS[table.shape[1] - 1]
            self.cells[name] = Cells(kind, numbering.rows(table[:, 1:]), table[:, 0])
        ids = np.concatenate([self.other_ids[0], *(cells.ids for cells in self.cells.values())])
        self.solids = Numbering(ids, "element", _damaged)
        joined = {name: np.unique(np.concatenate(p)) for name, p in members.items() if name and p}
        self.sets = {name: some[self.solids.find(some) >= 0] for name, some in joined.items()}

    def named(self, *keywords: str) -> list[Card]:
        return [card for card in self.cards if card.keyword in keywords]

    def _elements(self, card: Card, solids: dict[str, list[Indices]]) -> Indices:
        """The numbers of the card's elements."""
        name = card.options["TYPE"]
        solid = re.fullmatch(r"C3D(4|6|8|10|15|20)[RIT]?", name)
        if solid:
            numbers = np.array(card.data.replace(",", " ").split(), np.int64)
            if len(numbers) % (int(solid[1]) + 1):
                raise ValueError(f"a {name} has not {solid[1]} nodes")
            solids[name].append(numbers.reshape(-1, int(solid[1]) + 1))
            return solids[name][-1][:, 0]
        if "3D" in name and not name.startswith(("T3D", "M3D")):
            raise InputError(f"has {name} elements, which are not read. Name the run's .frd.")
        self.other_ids.append(np.array(re.findall(r"(?m)^\d+", card.data), np.int64))
        if not re.match("SPRING|DASHPOT|GAP|DCOUP|MASS", name):
            self.left_out[name] += len(self.other_ids[-1])
        return self.other_ids[-1]


def text_of(path: Path, files: list[Path]) -> str:
    """The deck with its includes in their places. ``files`` collects every file that is read."""
    folder = files[0].parent if files else path.parent
    files.append(path)
    if len(files) > MAX_FILES or files.count(path) > 50:
        raise InputError(f"includes itself, or more than {MAX_FILES:,} files. Join them.")
    left = MAX_BYTES - sum(file.stat().st_size for file in files[:-1])
    with about(path.name) if len(files) > 1 else nullcontext():
        text = decode(read_bytes(path, left)).content

    def included(line: re.Match[str]) -> str:
        # CalculiX looks from the folder in which it runs, not from that of the including file.
        name = line[1].strip().rstrip(",")
        name = name.strip('"') if name.startswith('"') else name.replace(" ", "")
        return text_of(folder / name.replace("\\", "/"), files)

    return _INCLUDE.sub(included, f"\n{text}")


def _cards(text: str) -> Iterator[Card]:
    text = re.sub(r"\n\*\*[^\n]*", "", text.replace(" ", "").replace("\t", "").upper())
    for part in text.split("\n*")[1:]:
        line, _, data = part.partition("\n")
        keyword, *options = line.split(",")
        yield Card(keyword, dict(option.partition("=")[::2] for option in options), data.strip())


def _nodes(card: Card) -> Array:
    """Rows of a number and three coordinates, of which those left blank are zero."""
    if card.options.get("SYSTEM", "R") != "R":
        raise ValueError("only rectangular coordinates are read")
    data = card.data.replace("D", "E")
    with suppress(ValueError):
        if (table := np.loadtxt(io.StringIO(data), delimiter=",", ndmin=2)).shape[1] == 4:
            return table
    rows = (f"{line},,,".split(",") for line in data.split() if line.strip(","))
    return np.array([[int(row[0]), *(float(word or 0) for word in row[1:4])] for row in rows])


def _members(card: Card, sets: dict[str, list[Indices]]) -> list[Indices]:
    if "GENERATE" in card.options:
        lines = [[*map(int, line.strip(",").split(",")), 1][:3] for line in card.data.split()]
        if sum(len(range(first, last, step)) for first, last, step in lines) > MAX_BYTES // 10:
            raise ValueError("the range is too long")
        return [np.arange(first, last + 1, step) for first, last, step in lines]
    words = card.words
    names = [word for word in words if not word.isdigit()]
    if unknown := [name for name in names if name not in sets]:
        raise KeyError(unknown[0])
    numbers = np.array([word for word in words if word.isdigit()], np.int64)
    return [np.unique(np.concatenate([numbers, *(part for n in names for part in sets[n])]))]


def _damaged(cause: str) -> InputError:
    return InputError(f"is damaged ({cause}). Put the deck there as CalculiX ran it.")
