"""This module makes the stress field of a whole load from the steps of result files."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wlfem.errors import InputError, ParameterError, about
from wlfem.field.stress_field import StressField, Term
from wlfem.field.superposed import added, of_harmonic, term_of, under_loading
from wlfem.io.results.content import Content
from wlfem.io.results.options import ORDER_ASSUMED, ResultOptions
from wlfem.io.results.read import Imported, import_field, import_fields
from wlfem.io.results.sources import Source
from wlfem.loading.channels import Channel, Loading, Static
from wlfem.loading.loads import LoadUnit

# A difference of two steps below this share of their stress is the rounding of the file.
_ROUNDING = 2e-5


def read_results(
    path: str | os.PathLike[str],
    *,
    units: str,
    channels: Sequence[Channel] | None = None,
    between: Sequence[int | str] | None = None,
    static: Static | None = None,
    **options: Any,
) -> StressField:
    r"""Read the stress field from the result file of another solver.

    One step is scaled as the amplitude of a linear load, and a harmonic step as one complex
    amplitude. That is wrong for a preload or for heat: give ``channels`` or ``between``, and
    ``static``, as in a study's ``[load]``. Such a field is for `EffectiveStress`.

    Parameters
    ----------
    path : path
        The result file.
    units : str
        The file's units of length and stress, such as "mm-MPa", "m-Pa" or "in-psi".
    channels : list of Channel, optional
        The loads that alternate, each as a factor on a step.
    between : list, optional
        Two steps, by number or name. The first is held, and loads are factors on the way from it to
        the second.
    static : Static, optional
        A step or a residual stress that is held while the load grows.
    **options
        The keys of a study's ``[part]``, with lengths in mm: ``symmetry_planes``, ``copies``,
        ``applied_load``, ``nominal_stress``, ``step``, ``field``, ``components``, ``axisymmetric``,
        ``thickness``, ``sets``, ``exclude_sets`` and ``exclude_boxes``.

    Returns
    -------
    StressField
        The field in mm and MPa, per unit load. Without ``applied_load``, loads are factors on the
        file's load. Likely faults of the file are issued as warnings.

    Examples
    --------
    This table gives the stress and the volume of two elements, in Pa and m³:

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from wlfem import read_results
    >>> rows = ["volume,sxx,syy,szz,sxy,syz,szx", "1e-7,2e8,0,0,0,0,0", "4e-7,1e8,0,0,0,0,0"]
    >>> with TemporaryDirectory() as folder:
    ...     table = Path(folder, "stress.csv")
    ...     _ = table.write_text("\n".join(rows))
    ...     field = read_results(table, units="m-Pa")
    >>> round(field.volume), round(field.spectrum().peak)
    (500, 200)
    """
    return read_load(path, None, "N", channels, between, static, units=units, **options)


def read_load(
    path: str | os.PathLike[str],
    given: Content | None,
    load_unit: LoadUnit,
    /,
    channels: Sequence[Channel] | None = None,
    between: Sequence[int | str] | None = None,
    static: Static | None = None,
    **options: Any,
) -> StressField:
    """As `read_results`. Where the content is ``given``, ``path`` is only its name."""
    checked, loading = ResultOptions(**options), _loading(channels, between, static)
    with about(path):
        imported = import_load(Path(path), checked, load_unit, loading, given)
    messages = list(imported.field.warnings)
    if imported.order_assumed:
        messages.append(ORDER_ASSUMED)
    if imported.mises_only:
        messages.append(
            "The table holds von Mises stress alone: no other criterion is valid for it."
        )
    for message in messages:
        warnings.warn(f"{path}: {message}", stacklevel=3)
    return imported.field


def import_load(
    path: Path,
    options: ResultOptions,
    load_unit: LoadUnit,
    loading: Loading | None,
    given: Content | None = None,
) -> Imported:
    """Without a ``loading``, the load is the step that the options name."""
    if loading is None:
        one = import_field(path, options, load_unit, given)
        return replace(one, field=_whole(one), imaginary=None)
    if options.applied_load and not loading.single:
        raise ParameterError(
            "`applied_load` has no meaning where the loads are factors on the file's steps. "
            "Remove it."
        )
    held = [static for static in loading.held if static.names_step]
    sources = [source for one in loading.channels for source in _sources(one, loading.single)]
    sources += [Source(_path(one.results), one.step, "load.static.step") for one in held]
    found = import_fields(path, options, load_unit, sources, given)
    steps, terms, amplitudes = iter(found), [], []
    for channel in loading.channels:
        step = next(steps)
        if channel.minus is not None:
            step = _difference(step, next(steps))
        terms += _channel_terms(channel, step)
        amplitudes.append((_whole(step), channel.amplitude))
    for static, step in zip(held, steps, strict=True):
        # The fields are per unit load, but what is held stays as the file has it.
        factor = static.factor * (options.applied_load or 1)
        terms.append(term_of(_steady(step, "be held"), static=factor))
    main = max(amplitudes, key=lambda one: abs(one[1]) * _largest(one[0]))
    if not main[1] * _largest(main[0]):
        raise InputError(
            "has no stress in the steps that alternate, and a load that does not alternate causes "
            "no fatigue. Check the steps' numbers with `wlfem inspect`."
        )
    first, field = found[0].field, under_loading(loading, *main, terms)
    field = replace(field, warnings=first.warnings, held_faces=first.held_faces)
    assumed = any(one.order_assumed for one in found)
    return replace(found[0], field=field, order_assumed=assumed, imaginary=None)


def _loading(
    channels: Sequence[Channel] | None, between: Sequence[int | str] | None, static: Static | None
) -> Loading | None:
    if not isinstance(static, Static | None):
        raise ParameterError("`static` must be a Static, as Static(step=1).")
    if channels is not None and between is not None:
        raise ParameterError("`channels` and `between` both say what the load is. Give one.")
    if channels is not None:
        if not (isinstance(channels, Sequence) and all(isinstance(c, Channel) for c in channels)):
            raise ParameterError("`channels` must be a list, as [Channel(step=2, amplitude=1)].")
        loading = Loading(tuple(channels), (static or Static(),))
    elif between is not None:
        loading = Loading.between(between, static or Static())
    elif static is not None:
        loading = Loading.of("axial", -1, static, on_file=True)
    else:
        return None
    loading.check_for(result_file=True)
    return loading


def _sources(channel: Channel, single: bool) -> list[Source]:
    path = _path(channel.results)
    step = Source(path, channel.step, "part.step" if single else "the step of a channel")
    less = Source(path, channel.minus, "the step to subtract")
    return [step] if channel.minus is None else [step, less]


def _path(results: str | Path | None) -> Path | None:
    return None if results is None else Path(results)


def _whole(step: Imported) -> StressField:
    return of_harmonic(step.field, step.imaginary) if step.imaginary else step.field


def _channel_terms(channel: Channel, step: Imported) -> list[Term]:
    if step.imaginary is None or channel.mean:
        return [term_of(_steady(step, "have a mean"), channel.phasor, channel.mean)]
    return [term_of(step.field, channel.phasor), term_of(step.imaginary, 1j * channel.phasor)]


def _difference(step: Imported, less: Imported) -> Imported:
    both = [_steady(one, "be part of a difference") for one in (step, less)]
    field = added(both, [1, -1])
    return replace(
        step,
        field=field if _largest(field) > _ROUNDING * _largest(both[0]) else added(both, [0, 0]),
    )


def _steady(step: Imported, role: str) -> StressField:
    if step.imaginary is not None:
        raise InputError(
            f"a harmonic step is a vibration about zero, so it cannot {role}. Give it a channel of "
            "its own with no mean, and name a static step under [load.static]."
        )
    return step.field


def _largest(field: StressField) -> float:
    arrays = {id(block.stress): block.stress for block in field.blocks}
    return max(float(np.nanmax(np.abs(stress))) for stress in arrays.values())
