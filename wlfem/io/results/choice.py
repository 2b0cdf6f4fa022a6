"""This module chooses the step and the stress field of a result file."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from wlfem.arrays import Array
from wlfem.errors import InputError, ParameterError, suggestion
from wlfem.io.results.content import Content, Step, StepKind, Stress, WarningNote
from wlfem.io.results.strains import Strains

_PLAIN = {"s", "stress", "stresses", "sigma", "cauchystress", "stresscauchy", "nodalstress"}
# Each is searched for in a name whose words are set apart by blanks.
_KINDS: dict[StepKind, str] = {
    "buckling": r"(?<!post )\bbuckling|^buckle\b",
    "mode": r"\bmode ?(\d|shape|number)|^mode$|\bmodal\b(?! dynamic| transient)|natural freq"
    r"|\beigen ?(mode|freq|form|vec|val)",
    "harmonic": r"\bharmonic|\bfrequency\b|\b(real|imag|imaginary)\b|\b(re|im)$",
}


@dataclass(frozen=True, eq=False)
class Choice:
    """``steps`` are those that hold a stress, and ``index`` is the chosen one among them.

    ``file`` is given where it is not the part's own. ``order`` has the columns that were
    taken, if the displacements show which is which. ``warnings`` are about this step alone.
    """

    steps: Sequence[Step]
    index: int
    field: str
    stress: Stress
    file: Path | None = None
    order: Sequence[int] | None = None
    warnings: Sequence[str] = ()

    @property
    def text(self) -> str:
        step = self.steps[self.index]
        others = [name for name in step.fields if name != self.field]
        field = f"field {self.field!r}" + (
            f" (not {', '.join(map(repr, others))})" if others else ""
        )
        where = f" in {self.file.name}" if self.file else ""
        return f"{field} of step {self.index + 1} of {len(self.steps)} ({step.name}){where}"


def stressed_steps(content: Content) -> list[Step]:
    """The steps that a study can name, and counts from 1."""
    return [step for step in content.steps if step.fields]


def listed(steps: Sequence[Step], most: int) -> list[str]:
    """Each step's number and name, without the middle of a list of more than ``most``."""
    lines = [f"{number}: {step.label}" for number, step in enumerate(steps, start=1)]
    if len(lines) > most:
        half = (most - 1) // 2
        lines[half:-half] = [f"… {len(lines) - 2 * half:,} more …"]
    return lines


def kind_named(name: str) -> StepKind | None:
    """What the name of a step or of an array says that it is.

    >>> [kind_named(name) for name in ("stress_mode_2", "S_Imag", "model 1", "Mode I crack")]
    ['mode', 'harmonic', None, None]
    """
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", name).lower().strip()
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


def choose(
    content: Content, step: int | str | None, field: str | None, order: Sequence[int] | None = None
) -> Choice:
    """``order`` is that of the key components, which is checked here but not applied."""
    steps, index = stressed_steps(content), step_index(content, step)
    name = _field_name(list(steps[index].fields), field)
    stress = steps[index].fields[name]()
    warnings = _kind_warnings(steps[index], index + 1, name, stress)
    # Several checks may ask for the displacements.
    vectors: dict[str, Callable[[], Array]] = {
        key: cache(load) for key, load in steps[index].vectors.items()
    }
    steps[index] = replace(steps[index], vectors=vectors)
    strains, shown = Strains(content, steps[index]), None
    if not stress.named:
        shown, found = strains.order_of(stress, order)
        warnings += found
        if shown and shown != sorted(shown):
            stress = replace(stress.ordered(shown), named=True)
    warnings += strains.one_point_warnings(stress.ordered(order) if order else stress)
    return Choice(steps, index, name, stress, order=shown, warnings=warnings)


def _kind_warnings(step: Step, number: int, field: str, stress: Stress) -> list[str]:
    kind = step.kind if step.is_mode else kind_named(field) or step.kind
    which = f"The field {field!r} of step {number} ({step.label})"
    if kind in ("mode", "buckling"):
        return [
            f"{which} is a {'vibration' if kind == 'mode' else 'buckling'} mode, and a mode has "
            "no scale: it gives the shape of the stress, but belongs to no load. Choose a static "
            "step, or solve the response to the load."
        ]
    if kind == "harmonic" and not stress.imaginary:
        return [
            f"{which} seems to be one part of a harmonic response, and near a resonance the other "
            "part can be many times as large. Export both, named as stress_real and stress_imag."
        ]
    return []


def without_removed(content: Content, choices: Sequence[Choice]) -> Content:
    """The body of these steps, which lacks the elements that the solver has taken out."""
    removed, *others = (() if c.stress.removed is None else c.stress.removed for c in choices)
    if not all(np.array_equal(removed, other) for other in others):
        raise InputError(
            "elements are removed between the steps of the load, so these are not of one body. "
            "Name steps that have the same elements."
        )
    if not len(removed):
        return content
    masks = [(cells, ~np.isin(cells.ids, removed)) for cells in content.cells]
    cells = [replace(c, nodes=c.nodes[kept], ids=c.ids[kept]) for c, kept in masks if kept.any()]
    note = WarningNote(
        f"This step has no results for {len(removed):,} of the elements, as after *MODEL CHANGE, "
        "so they are no part of the body. If they are still there, write the stress for all nodes."
    )
    return replace(content, cells=cells, notes=[*content.notes, note])


def names_like(typed: str, names: Collection[str]) -> list[str]:
    """The name itself, or else all that differ from it only in capitals."""
    return [typed] if typed in names else [name for name in names if name.lower() == typed.lower()]


def step_index(content: Content, step: int | str | None, key: str = "`step`") -> int:
    """Its place among the steps with a stress. ``key`` names it in a message."""
    steps = stressed_steps(content)
    if not steps:
        found = f", only {', '.join(content.other_fields[:8])}" if content.other_fields else ""
        raise InputError(f"holds no stress tensor{found}. Ask the solver to write the stress.")
    names = [one.name for one in steps]
    if step is None:
        return max((i for i, one in enumerate(steps) if not one.is_mode), default=len(steps) - 1)
    if isinstance(step, str) and names.count(step) == 1:
        return names.index(step)
    if isinstance(step, int) and 1 <= abs(step) <= len(steps):
        return step - 1 if step > 0 else len(steps) + step
    raise ParameterError(
        f"{key} cannot be {step!r}. The file has {len(steps)} with a stress: count from 1, or "
        f"from -1 for the last. They are {'; '.join(listed(steps, 9))}. `wlfem inspect` lists them."
    )


# Code_Aster's forms of one stress, with those that are not averaged first.
_ASTER = [f"{name}_{at}" for at in ("ELNO", "ELGA", "NOEU") for name in ("SIGM", "SIEF")]


def _field_name(names: list[str], field: str | None) -> str:
    if field is not None:
        same = names_like(str(field), names)
        if len(same) != 1:
            raise ParameterError(f"`field` cannot be {field!r}. {suggestion(str(field), names)}")
        return same[0]
    names = [name for name in names if kind_named(name) not in ("mode", "buckling")] or names
    plain = [name for name in names if re.sub("[^a-z0-9]", "", name.lower()) in _PLAIN]
    stems = [name for name in names if all(other.startswith(name) for other in names)]
    aster = ([name for name in names if name.endswith(ending)] for ending in _ASTER)
    for candidates in (stems, plain, *aster):
        if len(candidates) == 1:
            return candidates[0]
    raise ParameterError(
        f"several fields could be the stress: {', '.join(map(repr, names))}. Name one as `field`."
    )
