"""Findley's criterion takes the plane on which shear and normal stress together do most harm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from wlfem import checks
from wlfem.arrays import Array, Mask
from wlfem.errors import ParameterError
from wlfem.loading.criterion import Criterion
from wlfem.loading.planes import ESTIMATE, SEARCH, Search, Weights
from wlfem.loading.tensors import principal

# Climbs that go on at once, whose arrays then stay in the processor's cache.
_CLIMBS = 4096


class Lines(NamedTuple):
    """σ_eq of cycles against the load, with a line for each plane that is critical at some load.

    ``plain`` (points,) is σ_eq per unit load without any mean stress, and ``limits`` are the
    factors on it that a mean may reach. ``slopes`` and ``offsets`` are (planes, points).
    """

    plain: Array
    slopes: Array
    offsets: Array
    limits: tuple[float, float]

    def refined(self, rows: Mask, exact: "Lines") -> "Lines":
        """With the ``exact`` lines of these rows in place of its own, which may be fewer."""
        more = np.arange(len(exact.slopes)) % len(self.slopes)
        plain, slopes, offsets = self.plain.copy(), self.slopes[more], self.offsets[more]
        plain[rows], slopes[:, rows], offsets[:, rows] = exact[:3]
        return Lines(plain, slopes, offsets, self.limits)

    def unlimited(self, load: float) -> Array:
        return (self.slopes + self.offsets / load).max(axis=0)

    def at(self, load: float) -> Array:
        """σ_eq per unit load."""
        least, most = self.limits
        return np.clip(self.unlimited(load), least * self.plain, most * self.plain)


@dataclass(frozen=True)
class Findley(Criterion):
    """Findley's criterion takes the plane on which shear and normal stress do most harm.

    Its equivalent stress is a fully reversed amplitude in MPa:

        σ_eq = max over planes of (a C + b N_a + c N_m)
        a = 2 √(1/κ − 1)
        b = 2 − 1/κ
        c = M (M + 1/κ) / (1 + M)

    C is the amplitude of the shear stress on a plane, and N_a and N_m are the amplitude and the
    mean of its normal stress. That gives σ in tension, τ / κ in torsion, and (1 + M) σ at R = 0. A
    mean stress changes σ_eq by a factor from 1 − M to 3 (1 + M)² / (3 + M) at most, the two ends of
    the FKM guidelines' Haigh diagram.

    Parameters
    ----------
    torsion_ratio : float
        κ, the endurance limit in torsion divided by that in tension, from 0.5 to 1.
    mean_stress_sensitivity : float, optional
        M, the endurance limit at R = −1 divided by that at R = 0, less 1. A load with a mean stress
        needs it.

    Examples
    --------
    A shear stress of 130 MPa counts as 130 / 0.65 MPa:

    >>> import numpy as np
    >>> from wlfem import Findley
    >>> shear = np.array([0, 0, 0, 130.0, 0, 0])
    >>> print(Findley(torsion_ratio=0.65).stresses(shear, ratio=-1).round(4))
    [200.]
    """

    name: ClassVar[str] = "findley"
    label = "Findley"
    takes_mean: ClassVar[bool] = True

    torsion_ratio: float = 0.577
    mean_stress_sensitivity: float | None = None

    def __post_init__(self) -> None:
        checks.within(0.5, 1, torsion_ratio=self.torsion_ratio)
        if (sensitivity := self.mean_stress_sensitivity) is not None:
            checks.finite(mean_stress_sensitivity=sensitivity)
            if not 0 <= sensitivity < 1:
                raise ParameterError(
                    f"`mean_stress_sensitivity` ({sensitivity:g}) must be from 0 up to but not 1."
                )

    def stresses(self, tensors: Array, ratio: float) -> Array:
        # All stresses move together, so the worst plane lies on Mohr's largest circle.
        """Give the equivalent stress of cycles whose components all move together.

        Parameters
        ----------
        tensors : ndarray
            Amplitudes in MPa, of shape (..., 6), in the order xx, yy, zz, xy, yz, zx.
        ratio : float
            The load ratio R.

        Returns
        -------
        ndarray
            σ_eq in MPa, of shape (..., 1).
        """
        stresses = principal(tensors)
        radius = (stresses[..., :1] - stresses[..., 2:]) / 2
        centre = stresses[..., :1] - radius
        a, b = self._amplitude_weights
        plain = radius / self.torsion_ratio + b * np.abs(centre)
        if ratio == -1:
            return plain
        c, least, most = self.mean_weights()
        weights = c * (1 + ratio) / (1 - ratio) + np.array([b, -b])
        found = np.maximum(
            *(weight * centre + math.hypot(a, weight) * radius for weight in weights)
        )
        return np.clip(found, least * plain, most * plain)

    def lines(self, cycles: Array, loads: Sequence[float] = (1,), exact: bool = True) -> Lines:
        """Of cycles (points, 4, 6) as in `wlfem.loading.planes`, with the critical plane at each of
        these loads. Unless ``exact``, it is an estimate from below, mostly within 1%."""
        with_mean, static = cycles[:, 2:].any(), cycles[:, 3].any()
        c, *limits = self.mean_weights() if with_mean else (0, 1, 1)
        found = np.zeros((1 + 2 * len(loads), len(cycles)))
        plain, slopes, offsets = found[0], found[1::2], found[2::2]
        if not static and (ratio := _ratio_of(cycles)) is not None:
            plain[:], slopes[:] = (self.stresses(cycles[:, 0], r)[:, 0] for r in (-1, ratio))
            return Lines(plain, slopes, offsets, (limits[0], limits[1]))
        effort = SEARCH if exact else ESTIMATE
        for start in range(0, len(cycles), at_once := _CLIMBS // effort.rounds[0][0]):
            rows = slice(start, start + at_once)
            search = Search(cycles[rows], Weights(*self._amplitude_weights, c), effort)
            plain[rows] = slopes[:, rows] = search.best(None)[1].plain
            for i, load in enumerate(loads if static else loads[:1] if with_mean else ()):
                on = search.best(load)[1]
                slopes[i:, rows], offsets[i:, rows] = on.plain + on.mean, on.static
        return Lines(plain, slopes, offsets, (limits[0], limits[1]))

    def at_most(self, cycles: Array, loads: Sequence[float]) -> Array:
        """What σ_eq per unit load (loads, points) cannot pass, as if every part of it were at its
        worst on one plane. Any further pair of tensors in the cycles is an amplitude of any phase.
        """
        a, b = self._amplitude_weights
        plain = np.zeros(len(cycles))
        for first in (0, *range(4, cycles.shape[1], 2)):
            parts = np.ascontiguousarray(cycles[:, first : first + 2].T).T
            high, _, low = principal(parts).T
            radius, centre = (high - low) / 2, np.abs(high + low) / 2
            one_by_one = np.sum(radius / self.torsion_ratio + b * centre, axis=0)
            shear, normal = (np.sqrt(np.sum(part**2, axis=0)) for part in (radius, radius + centre))
            plain += np.minimum(one_by_one, a * shear + b * normal)
        if not cycles[:, 2:4].any():
            return np.broadcast_to(plain, (len(loads), len(plain)))
        c, least, most = self.mean_weights()
        means = np.array([principal(cycles[:, 2] + cycles[:, 3] / load)[:, 0] for load in loads])
        return np.clip(plain + c * means, least * plain, most * plain)

    def critical_plane(self, cycle: Array, load: float) -> Array:
        """The unit normal of the worst plane of one cycle (4, 6). Others may be as bad."""
        c = self.mean_weights()[0] if cycle[2:].any() else 0
        return Search(cycle[None], Weights(*self._amplitude_weights, c), SEARCH).best(load)[0][0]

    def gain(self, ratio: float) -> float:
        return 1.0 if ratio == -1 else self.mean_weights()[2]

    def mean_weights(self) -> tuple[float, float, float]:
        """c, and the least and the largest factor by which a mean stress may act."""
        if (m := self.mean_stress_sensitivity) is None:
            raise ParameterError(
                "a load with a mean stress needs `mean_stress_sensitivity`. Give it, or give "
                "`group` and `tensile_strength`."
            )
        return m * (m + 1 / self.torsion_ratio) / (1 + m), 1 - m, 3 * (1 + m) ** 2 / (3 + m)

    @property
    def _amplitude_weights(self) -> tuple[float, float]:
        return 2 * math.sqrt(1 / self.torsion_ratio - 1), 2 - 1 / self.torsion_ratio


def _ratio_of(cycles: Array) -> float | None:
    """The load ratio, if all stresses move together and their mean is in proportion."""
    amplitude, mean = cycles[:, 0], cycles[:, 2]
    if cycles[:, 1].any():
        return None
    factor = float(np.vdot(amplitude, mean) / (np.vdot(amplitude, amplitude) or 1))
    error = np.abs(mean - factor * amplitude).max(initial=0)
    in_proportion = error <= 1e-12 * np.abs(mean).max(initial=0) and factor != -1
    return (factor - 1) / (factor + 1) if in_proportion else None
