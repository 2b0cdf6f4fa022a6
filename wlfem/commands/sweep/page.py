"""This makes the table and the JSON of the sweep command."""

import re
from collections.abc import Sequence

from wlfem.commands.sweep.cases import Axis, as_text, describe
from wlfem.commands.sweep.compute import Row, Swept, probabilities_of
from wlfem.report.page import Cell, Column, Page, Table, plots_of
from wlfem.report.terms import model_notes
from wlfem.study.design import BEYOND_TESTS, LEAST_PROBABILITY

FILES = ("sweep.json", "sweep.csv", "sweep.png")
MAX_MESSAGES = 10


def page(result: Swept) -> Page:
    axes, rows, reused = result
    cases = [
        {
            "values": row.values,
            "error": row.outcome.error,
            **row.outcome.document,
            "warnings": row.outcome.warnings,
        }
        for row in rows
    ]
    document = {"keys": [axis.key for axis in axes], "reused": reused, "cases": cases}
    failed = [(row, row.outcome.error) for row in rows if row.outcome.error]
    warned = [(row, warning) for row in rows for warning in row.outcome.warnings]
    remarked = [(row, remark) for row in rows for remark in row.outcome.remarks]
    solved = len(rows) - len(failed)
    warnings = [f"{len(failed):,} of {len(rows):,} cases failed."] if failed else []
    warnings += _gathered(failed, len(rows)) + _gathered(warned, solved)
    plots, remarks = plots_of(__package__, result), _gathered(remarked, solved)
    return Page([_table(axes, rows)], document, plots, warnings=warnings, remarks=remarks)


def _gathered(messages: Sequence[tuple[Row, str]], cases: int) -> list[str]:
    """One line for all the messages that differ only in their numbers."""
    groups: dict[str, list[tuple[Row, str]]] = {}
    for row, message in messages:
        wording = re.sub(r"-?\d[\d.,]*(e[-+]?\d+)?", "0", message)
        groups.setdefault(wording, []).append((row, message))
    lines = []
    for group in list(groups.values())[:MAX_MESSAGES]:
        (first, message), count = group[0], len({id(row) for row, _ in group})
        if count == cases and all(other == message for _, other in group):
            lines.append(message)
        else:
            more = f", and likewise in {count - 1:,} more" if count > 1 else ""
            lines.append(f"With {describe(first.values)}{more}: {message}")
    if len(groups) > MAX_MESSAGES:
        lines.append(f"{len(groups) - MAX_MESSAGES:,} more kinds are under `cases` in the JSON.")
    return lines


def _table(axes: Sequence[Axis], rows: Sequence[Row]) -> Table:
    """One line for each case and model. A column of results that stays empty is left out."""
    units = {row.outcome.unit.name for row in rows if not row.outcome.error}
    unit = f" [{min(units)}]" if len(units) == 1 else ""
    probabilities = probabilities_of(rows)
    columns = [
        *(Column(axis.key, ".6g" if axis.is_numeric else "") for axis in axes),
        Column("model"),
        Column("Kt", ".3f"),
        Column("unit"),
        *(Column(f"P={p:.12g}{unit}", "4s") for p in probabilities),
        *(Column(f"P={p:.12g} [MPa]", "4s") for p in probabilities),
        Column(f"allowable{unit}", "4s"),
        Column(f"traditional{unit}", "4s"),
        Column("P [at amplitude]", "4s"),
        Column("note", missing=""),
    ]
    lines: list[list[Cell]] = []
    for row in rows:
        outcome = row.outcome
        values = [row.values[a.key] if a.is_numeric else as_text(row.values[a.key]) for a in axes]
        if outcome.error:
            blank = [None] * (len(columns) - len(axes) - 1)
            lines.append([*values, *blank, f"failed: {outcome.error}"])
        for name in outcome.curves:
            found = outcome.loads(name)
            loads = [found.get(p) for p in probabilities]
            count = len(outcome.warnings)
            notes = [f"{count} warning{'s' * (count > 1)}"] * (count > 0)
            notes += ["P out of reach"] * (None in found.values())
            lines.append(
                [
                    *values,
                    name,
                    outcome.kt,
                    None if unit else outcome.unit.name,
                    *map(outcome.unit.of, loads),
                    *map(outcome.nominal_stress, loads),
                    outcome.unit.of(outcome.allowable[name]),
                    outcome.unit.of(outcome.traditional),
                    outcome.at_amplitude[name],
                    ", ".join(notes) or None,
                ]
            )
    in_service = [p for row in rows for p in row.outcome.at_amplitude.values()]
    kept = [i for i in range(len(columns)) if any(line[i] is not None for line in lines)]
    return Table(
        "sweep",
        "Load amplitude, and its nominal stress in MPa, at each probability of failure P",
        [columns[i] for i in kept],
        [[line[i] for i in kept] for line in lines],
        ["The allowable load is for the lowest P."]
        * any(load for row in rows for load in row.outcome.allowable.values())
        + [BEYOND_TESTS] * any(p is not None and p < LEAST_PROBABILITY for p in in_service)
        + model_notes(name for row in rows for name in row.outcome.curves),
    )
