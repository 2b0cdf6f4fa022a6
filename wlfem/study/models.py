"""This reads a study's [models.NAME] tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple

from wlfem import checks
from wlfem.errors import InputError, ParameterError, UnknownKeyError, in_table, suggestion
from wlfem.field.stress_field import Sampling
from wlfem.material import Material
from wlfem.models.castillo_canteli import CastilloCanteli
from wlfem.models.family import CAUTIOUS_MODULUS, MAX_MODULUS, MIN_MODULUS, modulus_of
from wlfem.models.model import Model
from wlfem.models.registry import MODELS, model_class
from wlfem.models.weibull import Weibull
from wlfem.solver.nominal import Smooth, smooth_spectrum
from wlfem.study.validation import arguments_of

LIFE = "castillo_canteli"
# A steel, to see where the risk lies when no model is known. Only its modulus matters.
TYPICAL = Weibull(modulus=20, strength=1, reference_size=1)
TYPICAL_EXPONENT = 30.0
NO_MODEL = (
    "the study has no model of the endurance limit. Add [models.effective_stress], or else "
    "[models.weibull] or [models.gpd]; `wlfem init` writes an example."
)


@dataclass(frozen=True)
class ModelEntry:
    """``model`` holds a stand-in for each of the parameters that are ``missing``, until a fit.

    ``from_defects`` says that its fit is to measured defects and not to tests, and ``stated``
    lists the parameters of that fit to which the table gives a value. ``from_limit`` says that
    the endurance limit gave its strength, and ``left_out`` lists the keys that the table lacks.
    A ``cautious`` entry takes an assumed scatter where the tests are separated.
    """

    model: Model
    missing: tuple[str, ...]
    fixed: tuple[str, ...]
    from_defects: bool = False
    stated: tuple[str, ...] = ()
    modulus_range: tuple[float, ...] | None = None
    from_limit: bool = False
    left_out: tuple[str, ...] = ()
    cautious: bool = False


@dataclass(frozen=True)
class LifeEntry:
    """``model`` holds a stand-in for each of the parameters that are ``missing``, until a fit."""

    model: CastilloCanteli
    missing: tuple[str, ...]
    fixed: tuple[str, ...]
    method: Literal["maximum-likelihood", "median-ranks"] = "maximum-likelihood"


class Data(NamedTuple):
    """What a study has to fit its models to. ``ratios`` has the R of each series of tests, and
    ``specimen`` is the one that the material's endurance limit is for."""

    material: Material
    ratios: list[float]
    has_defects: bool
    specimen: Smooth


def read_models(tables: dict[str, dict[str, Any]], data: Data) -> dict[str, ModelEntry]:
    known = [model_class(name) for name in MODELS.keys() & tables]
    if data.has_defects and not any(kind.fits_defects for kind in known):
        raise InputError(
            "[defects] gives the parameters of the GPD, but the study has no [models.gpd]. Add "
            "that table, which may be empty, or remove [defects]."
        )
    return {name: _entry(name, table, data) for name, table in tables.items()}


def read_life_model(table: dict[str, Any], tests_ratio: float | None) -> LifeEntry:
    """``tests_ratio`` is the R of the study's tests, and None if it has none."""
    kind, where = CastilloCanteli, f"models.{LIFE}"
    lacks = "[[tests]]" if tests_ratio is None else None
    method_type = LifeEntry.__annotations__["method"]
    given, missing, fixed = _read(kind, table, where, lacks, ["method"], method=method_type)
    method = given.pop("method", LifeEntry.method)
    _check_fixed(fixed, kind.fitted, missing, where)
    given.setdefault("ratio", tests_ratio if missing else -1.0)
    with in_table(where):
        return LifeEntry(kind(**{**dict.fromkeys(missing, 1.0), **given}), missing, fixed, method)


def _entry(name: str, table: dict[str, Any], data: Data) -> ModelEntry:
    where = f"models.{name}"
    if name not in MODELS:
        raise UnknownKeyError(f"unknown key {where}. {suggestion(name, [*MODELS, LIFE])}")
    kind, lacks = model_class(name), None
    from_defects = data.has_defects and kind.fits_defects
    from_limit = kind.for_design and not data.ratios and "strength" not in table
    if not (data.ratios or from_defects or from_limit):
        lacks = "[[tests]] or [defects]" if kind.fits_defects else "[[tests]]"
    more = (
        {"scatter_range": float, "modulus_range": list[float]} if "modulus" in kind.fitted else {}
    )
    given, missing, fixed = _read(kind, table, where, lacks, [*kind.from_material, *more], **more)
    left_out = tuple(key.name for key in fields(kind) if key.name not in given)
    if from_defects:
        _check_for_defects(fixed, given, where)
    else:
        fixed = tuple(key for key in fixed if key not in kind.held)
        _check_fixed(fixed, (*kind.fitted, *["size_exponent"] * kind.for_design), left_out, where)
        fixed = tuple(key for key in fixed if key in kind.fitted)  # a given exponent is held anyway
        if len(fixed) == len(kind.fitted):
            raise InputError(f"{where}.fixed leaves nothing to fit. Hold one parameter, or none.")
    stated = tuple(key for key in (*kind.fitted, *kind.held) if from_defects and key in given)
    if kind.for_design:
        with in_table("material"):
            data.material.findley()
        if missing and len(data.ratios) > 1 and not data.material.group:
            given.setdefault("size_exponent", TYPICAL_EXPONENT)  # the tests may give their own
    with in_table(where):
        limits = _modulus_range(given.pop("modulus_range", None), fixed)
        if from_limit:
            given, missing = _from_limit(given, limits, data, where), ()
        at_tests = missing and not (from_defects or kind.for_design)
        checks.load_ratio(given.setdefault("ratio", data.ratios[0] if at_tests else -1.0))
        stand_ins: dict[str, Any] = dict.fromkeys(missing, 1.0)
        model = kind(**stand_ins | kind.completed(given, data.material))
    return ModelEntry(model, missing, fixed, from_defects, stated, limits, from_limit, left_out)


def _modulus_range(ends: list[float] | None, fixed: Sequence[str]) -> tuple[float, ...] | None:
    if ends is None:
        return None
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ParameterError("`modulus_range` must be a lower and a higher modulus, as [10, 30].")
    if "modulus" in fixed:
        raise ParameterError("`modulus_range` and `fixed` both hold the modulus. Keep the range.")
    for end in ends:
        checks.within(MIN_MODULUS, MAX_MODULUS, modulus_range=end)
    return tuple(ends)


def _from_limit(
    given: dict[str, Any], modulus_range: Sequence[float] | None, data: Data, where: str
) -> dict[str, Any]:
    """The endurance limit is the median of the reference specimen, under a uniform stress."""
    if (limit := data.material.endurance_limit) is None:
        raise InputError(
            f"{where} has no strength, and there are no tests to fit it to. Add [[tests]]; or give "
            "material.endurance_limit; or give its modulus, strength and reference_size."
        )
    modulus = given.get("modulus", modulus_range[0] if modulus_range else CAUTIOUS_MODULUS)
    checks.within(MIN_MODULUS, MAX_MODULUS, modulus=modulus)
    sampling = Sampling(domain=given.get("domain", "surface"))
    size = smooth_spectrum(data.specimen, "axial", sampling).total_size
    strength = limit / math.log(2) ** (1 / modulus)
    return {"modulus": modulus, "strength": strength, "reference_size": size, **given}


def _read(
    kind: type[Model] | type[CastilloCanteli],
    table: dict[str, Any],
    where: str,
    lacks: str | None,
    optional: Sequence[str],
    **more: Any,
) -> tuple[dict[str, Any], tuple[str, ...], tuple[str, ...]]:
    """The given keys, those that a fit must supply, and those that it must hold.

    ``lacks`` names the data that a fit would need, if the study has none.
    """
    may_lack = [*kind.fitted, *(key.name for key in fields(kind) if key.name == "reference_size")]
    optional = [*may_lack, *optional, "fixed"]
    given = arguments_of(kind, table, where, optional, fixed=list[str], **more)
    held = ("modulus" if key == "scatter_range" else key for key in given.pop("fixed", []))
    fixed = tuple(dict.fromkeys(held))
    if "scatter_range" in given:
        with in_table(where):
            if "modulus" in given:
                raise ParameterError(
                    "`modulus` and `scatter_range` both give the scatter. Keep one."
                )
            given["modulus"] = modulus_of(given.pop("scatter_range"))
    missing = tuple(key for key in may_lack if key not in given)
    if missing and lacks:
        raise InputError(f"{where}.{missing[0]} is missing. Give it, or add {lacks} to fit it.")
    if "reference_size" in missing and (level := kind.fitted[-1]) in given:
        raise InputError(f"{where}.reference_size is missing. Give the size that {level} is for.")
    return given, missing, fixed


def _check_for_defects(fixed: tuple[str, ...], given: dict[str, Any], where: str) -> None:
    if other := [key for key in fixed if key != "size_shape"]:
        raise InputError(
            f"{where}.fixed cannot hold {other[0]!r} in a fit to [defects]. Only size_shape can "
            "be held."
        )
    if given.get("domain", "volume") != "volume":
        raise InputError(
            f'[defects] counts defects in a volume, so {where}.domain must be "volume". Remove it.'
        )


def _check_fixed(
    fixed: Sequence[str], fitted: Sequence[str], missing: Sequence[str], where: str
) -> None:
    for key in fixed:
        if key not in fitted:
            raise InputError(f"{where}.fixed cannot hold {key!r}. {suggestion(key, fitted)}")
        if key in missing:
            raise InputError(f"{where}.fixed holds {key}, which has no value. Give {where}.{key}.")
