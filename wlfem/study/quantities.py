"""This turns the quantities of a study, as "1700 Nm", into plain numbers in mm, N and MPa."""

import re
from typing import Any

from wlfem.errors import InputError
from wlfem.field.spectrum import SIZE_UNITS, Domain
from wlfem.io.tables.common.units import load_unit
from wlfem.loading.loads import LOAD_UNITS, LoadUnit
from wlfem.models.castillo_canteli import CastilloCanteli
from wlfem.models.registry import MODELS, model_class
from wlfem.study.document import Document

_QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d.,_']*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,_'].*?)\s*")
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "µm": 1e-3, "um": 1e-3, "μm": 1e-3, "ft": 304.8}
_LENGTHS |= {"in": 25.4, "inch": 25.4, "µin": 25.4e-6, "uin": 25.4e-6}
_POWERS = {"length": ("",), "area": ("²", "2", "^2"), "volume": ("³", "3", "^3")}
# For the unit of each key: its kind, and its size in mm, N and MPa.
_KINDS = {
    "mm": ("length", 1.0),
    "µm": ("length", 1e-3),
    "mm²": ("area", 1.0),
    "mm³": ("volume", 1.0),
    "MPa": ("stress", 1.0),
    "N": ("force", 1.0),
    "N·mm": ("moment", 1.0),
    "degrees": ("angle", 1.0),
    "× applied": ("factor", 1.0),
}
_EXAMPLES = {
    "length": "mm, cm, m, µm or in",
    "area": "mm², cm², m² or in²",
    "volume": "mm³, cm³, m³ or in³",
    "stress": "MPa, GPa, ksi or psi",
    "force": "N, kN, lbf or kip",
    "moment": "Nmm, Nm, kNm, lbf·in or lbf·ft",
    "angle": "deg",
}
_RANGE_ENDS = ("from", "to")


_NAMES_BY_UNIT = {
    "mm": "diameter outer_diameter waist_diameter large_diameter small_diameter bore radius length "
    "gauge_length small_length points width thickness max_deflection min_deflection "
    "net_width hole_diameter symmetry_planes exclude_boxes depths",
    "MPa": "youngs_modulus endurance_limit yield_strength tensile_strength nominal_stress "
    "stresses stress_ranges max_stress min_stress",
    "{load}": "amplitude mean applied_load load_ranges loads max_load min_load",
    "N": "axial",
    "N·mm": "bending torsion",
    "degrees": "angle phase",
    "HV": "hardness",
    "µm": "threshold roughness",
    "mm³": "volume",
    "{size}": "reference_size",
    "cycles": "knee_cycles cycles runout_cycles cycles_unit",
}


def unit_of(key: str, load_unit: LoadUnit, domain: Domain = "volume") -> str:
    """Of a key of a study, by the last part of its name. It is empty for a pure number."""
    units = {name: unit for unit, names in _NAMES_BY_UNIT.items() for name in names.split()}
    for own in (*(model_class(name).units for name in MODELS), CastilloCanteli.units):
        units |= own
    return units.get(key, "").format(load=LOAD_UNITS[load_unit], size=SIZE_UNITS[domain])


def with_numbers(document: Document, of: Document | None = None) -> Document:
    """A copy in which every quantity is a number. The kinds of load are those ``of`` a study."""
    whole = document if of is None else of
    return {name: _converted(value, (name,), whole) for name, value in document.items()}


def _converted(value: Any, path: tuple[str, ...], document: Document) -> Any:
    if isinstance(value, dict) and path[-1] != "where":
        return {name: _converted(one, (*path, str(name)), document) for name, one in value.items()}
    if isinstance(value, list):
        numbered = (
            (one, (*path, str(i)) if isinstance(one, dict) else path)
            for i, one in enumerate(value, 1)
        )
        return [
            one if isinstance(one, float) else _converted(one, at, document) for one, at in numbered
        ]
    if not (isinstance(value, str) and (match := _QUANTITY.fullmatch(value))):
        return value
    # A swept key is the same key, and the two ends of its range have its unit.
    own = path[path[0] == "sweep" :]
    own = own[:-1] if len(own) > 1 and own[-1] in _RANGE_ENDS else own
    if not own or (unit := _unit_of(own, document)) not in _KINDS:
        return value
    if own[-1] == "history" and not _size_of(match[2]):
        return value  # the name of a file
    return _number(".".join(path), match, *_KINDS[unit])


def _unit_of(path: tuple[str, ...], document: Document) -> str:
    name = path[-1]
    if name == "symmetry_planes":
        return ""
    if "points" in path:
        name = "points"
    model = _table(document, "models", path[1]) if path[0] == "models" and len(path) > 2 else {}
    surface = path[1:2] in (("effective_stress",), ("castillo_canteli",))
    domain: Domain = (
        "surface" if model.get("domain", "surface" if surface else "") == "surface" else "volume"
    )
    return unit_of("amplitude" if name == "history" else name, _load_unit(path, document), domain)


def _load_unit(path: tuple[str, ...], document: Document) -> LoadUnit:
    load, part = _table(document, "load"), _table(document, "part")
    unscaled = "results" in part and "applied_load" not in (*part, path[-1])
    if path[0] == "tests":
        number = path[1] if path[1:] and path[1].isdecimal() else "1"
        kind = _table(document, "tests", number).get("load")
    elif path[:2] == ("load", "channels"):
        number = path[2] if path[2:] and path[2].isdecimal() else "1"
        kind = _table(document, "load", "channels", number).get("kind")
    elif {"channels", "between"} & load.keys() or unscaled:
        kind = None
    else:
        kind = load.get("kind", "axial")
    return "factor" if kind in (None, "combined") else "N" if kind == "axial" else "N*mm"


def _table(place: Any, *names: str) -> Document:
    """Empty unless it is there. A list counts from 1."""
    for name in names:
        if isinstance(place, list):
            number = int(name) if name.isdecimal() else 0
            place = place[number - 1] if 0 < number <= len(place) else None
        else:
            place = place.get(name) if isinstance(place, dict) else None
    return place if isinstance(place, dict) else {}


def _size_of(unit: str) -> tuple[str, float] | None:
    """Its kind and its size. Only the case tells a length from a force, so that comes first."""
    for kind, endings in _POWERS.items():
        for ending in endings:
            if unit.endswith(ending) and (length := _LENGTHS.get(unit.removesuffix(ending))):
                return kind, length ** (1 + list(_POWERS).index(kind))
    if unit in ("°", "deg", "degree", "degrees"):
        return "angle", 1.0
    # A small m is milli, which no table of tests means and so their reader takes for mega.
    found = None if re.match("m[NP]|nm$", unit) else load_unit(unit)
    return found.size if found else None


def _number(key: str, match: re.Match[str], kind: str, own_size: float) -> float:
    text, (number, unit) = match[0].strip(), match.groups()
    if kind == "factor":
        raise InputError(
            f"{key} is a factor here, so it cannot be {text!r}. Give a plain number; a result file "
            "takes forces and moments once it has part.applied_load."
        )
    found = _size_of(unit)
    if found is None or found[0] != kind:
        what = _with_article(found[0]) if found else "in a unit that wlfem does not know"
        mixed = found and {kind, found[0]} == {"force", "moment"}
        raise InputError(
            f"{key} is {_with_article(kind)}, but {text!r} is {what}. Give it in {_EXAMPLES[kind]}"
            f"{', or correct the kind of load' if mixed else ''}."
        )
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", number):
        raise InputError(
            f"{key} cannot be {text!r}. Write decimals with a point, and no thousands separator."
        )
    # Rounded, so that "0.3 m" is the 300 that was meant.
    return float(f"{float(number) * found[1] / own_size:.14g}")


def _with_article(kind: str) -> str:
    return f"an {kind}" if kind.startswith("a") else f"a {kind}"
