"""This module reads a history from a table: its column of loads, and its time."""

from pathlib import Path

import numpy as np

from wlfem.errors import InputError
from wlfem.io.histories.blocks import role_of
from wlfem.io.histories.body import Body
from wlfem.io.histories.headings import SECONDS, Heading
from wlfem.io.histories.layout import Layout, find_layout, text_of
from wlfem.io.histories.record import Record, choose
from wlfem.io.histories.source import open_table
from wlfem.io.histories.times import duration, stamp_parts
from wlfem.io.tables.common.grid import Row
from wlfem.io.tables.common.numbers import parse_number
from wlfem.io.tables.common.spelling import fold, listed

_CURE = "Fill the gap or cut the record there. If uneven steps are meant, remove that column."
_NO_LOADS = ("date", "clock", "time", "index", "counter")


def read(path: Path, column: str | int | None, sheet: str | None) -> Record:
    layout = find_layout(open_table(path, sheet, "load.history"))
    roles = roles_of(layout)
    candidates = [heading for heading, role in roles.items() if role == "load"]
    shown = [h for h in layout.headings if h.text or h in roles]
    load = choose(shown, candidates, column, "column")
    role = roles.pop(load, None)
    if role in ("date", "clock") or (role and load.kind == "time"):
        raise InputError(f"{load.label} is the time. Set load.history.column to the load's column.")
    if column is None and _is_spectrum(layout):
        raise InputError(
            "has the headings of a block spectrum. Name it in load.blocks instead, or set "
            "load.history.column if it is a signal."
        )

    first = {role: heading for heading, role in reversed(roles.items())}
    stamps = [first[role] for role in ("date", "clock") if role in first]
    if "time" in first and (fold(first["time"].unit) in SECONDS or "clock" not in first):
        axis, stamps = [first["time"]], []
    else:
        axis = [first["index"]] if "index" in first and "clock" not in first else []
        stamps = [] if axis else stamps
    if len(stamps) == 2 and _stamp(layout, stamps[1])[0]:
        stamps = stamps[1:]
    body = Body(layout, [load, *axis], stamps)

    values, *times = body.columns
    seconds, clauses, warnings = None, body.clauses, body.warnings
    if times:
        grid, heading = layout.grid, (axis or stamps)[-1]
        length, more = duration(
            times[0] if len(times) == 1 else times[0] + times[1],
            lambda at: f"{grid.place(Row(grid.rows[0].number + at, []))}, {heading.label}",
            _CURE,
            clock=bool(stamps),
        )
        warnings += more
        if stamps:
            # Alone, 12:30 may be hours and minutes, or minutes and seconds.
            seconds = length if any(any(_stamp(layout, h)) for h in stamps) else None
        elif fold(heading.unit) in SECONDS:
            seconds = length * SECONDS[fold(heading.unit)]
        if seconds is None and roles[heading] != "index":
            clauses.append(f"length unknown, as {heading.label} has no unit of time")
    if unused := [heading.label for heading in candidates if heading != load]:
        clauses.append(f"{listed(unused)} not used")
    return Record(values, load, seconds or None, clauses, warnings, layout.notes)


def roles_of(layout: Layout) -> dict[Heading, str]:
    """What each column of values is: one of ``_NO_LOADS``, or perhaps the load."""
    roles = {}
    for heading in layout.headings:
        named = heading.load_unit or heading.mentions or heading.kind == "load"
        if heading.position not in layout.values:
            # A load that starts with a long gap must not leave the choice to another column.
            if named and heading.position not in layout.labels:
                roles[heading] = "load"
            elif heading.kind == "time" and heading.position in layout.labels:
                roles[heading] = "clock"
        elif parts := stamp_parts(_example(layout, heading)):
            roles[heading] = "clock" if parts["h"] else "date"
        elif heading.kind in _NO_LOADS:
            roles[heading] = heading.kind
        elif not (named or heading.unit) and len(layout.values) > 1 and _counts_up(layout, heading):
            roles[heading] = "index"
        else:
            roles[heading] = "load"
    return roles


def _is_spectrum(layout: Layout) -> bool:
    words = {word for heading in layout.headings for word in heading.words.split()}
    roles = {role_of(heading) for heading in layout.headings}
    sized = (words | roles) & {"amplitude", "range"} or roles & {"minimum", "maximum"}
    return bool(sized and (words | roles) & {"cycles", "count", "counts"})


def _example(layout: Layout, heading: Heading) -> str:
    texts = (text_of(row.at(heading.position)) for row in layout.grid.rows[:3])
    return max(texts, key=lambda text: bool(stamp_parts(text)))


def _stamp(layout: Layout, heading: Heading) -> tuple[bool, bool]:
    """Whether the column's stamps have a date, and whether they show seconds."""
    parts = stamp_parts(_example(layout, heading))
    return bool(parts and parts["a"]), bool(parts and (parts["s"] or parts["part"]))


def _counts_up(layout: Layout, heading: Heading) -> bool:
    """Whether a column rises throughout and mostly in equal steps, as a time or an index does."""
    numbers = [parse_number(row.at(heading.position)) for row in layout.grid.rows[:1000]]
    for mark in ".,":
        steps = np.diff([v for n in numbers if n and (v := n.value(mark)) is not None])
        if len(steps) > max(1, len(numbers) / 2) and (steps > 0).all():
            usual = np.median(steps)
            if np.mean(np.abs(steps - usual) < 0.35 * usual) > 0.6:
                return True
    return False
