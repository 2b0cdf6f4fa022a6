"""A spectrum says how much of a body lies at each stress, which is all that a model needs."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from wlfem import checks
from wlfem.arrays import Array
from wlfem.display import Displayed
from wlfem.errors import InputError
from wlfem.loading.criterion import Criterion

Domain = Literal["volume", "surface"]
DOMAINS: tuple[Domain, ...] = get_args(Domain)
SIZE_UNITS: dict[Domain, str] = {"volume": "mm³", "surface": "mm²"}


@dataclass(frozen=True, eq=False)
class Spectrum(Displayed):
    """A spectrum says how much of a body lies at each stress, which is all that a model needs.

    It is no load spectrum: for that, see `History`. Get one from `StressField.spectrum`,
    `EffectiveStress.spectrum` or `from_samples`. The sum of two is a body made of both.

    Attributes
    ----------
    stress : ndarray
        Rising levels of equivalent stress in MPa per unit load, of shape (levels,).
    size : ndarray
        How much of the whole body lies at each level, in mm³ or mm², of shape (levels,).
    peak : float
        The largest equivalent stress anywhere, in MPa per unit load.
    total_size : float
        The whole volume in mm³, or the whole free surface in mm².
    domain : str
        What the sizes measure: "volume" or "surface".
    ratio : float
        The load ratio R.
    criterion : Criterion or None
        The criterion that gave the stresses, where that is known.

    Examples
    --------
    >>> from wlfem import Spectrum
    >>> bar = Spectrum.from_samples(stress=[0.02, 0.01], volume=[100, 400])
    >>> (bar + bar).total_size
    1000.0

    With an exponent of 2, the effective size is 100 + 400 · (1/2)² mm³:

    >>> print(bar.effective_size(2).round(6))
    200.0
    """

    stress: Array = field(repr=False)
    size: Array = field(repr=False)
    peak: float
    total_size: float
    domain: Domain = "volume"
    ratio: float = -1.0
    criterion: Criterion | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        checks.one_of(DOMAINS, domain=self.domain)
        checks.load_ratio(self.ratio)
        if len(self.stress) == 0:
            raise InputError(
                f"No part of the {self.domain} is under stress, so nothing can fail. "
                "Check the load and the criterion."
            )

    @classmethod
    def from_samples(
        cls, stress: ArrayLike, volume: ArrayLike, *, domain: Domain = "volume", ratio: float = -1.0
    ) -> Self:
        """Make a spectrum from stresses of your own, such as those at integration points.

        Parameters
        ----------
        stress : float or array_like
            Equivalent stress amplitudes in MPa per unit load, in any shape.
        volume : float or array_like
            The volume of each sample in mm³, or its area in mm² over a surface. It has the shape of
            ``stress``, or is one number that holds for each sample.
        domain : str
            What ``volume`` measures: "volume" or "surface".
        ratio : float
            The load ratio R.

        Returns
        -------
        Spectrum
            The samples, condensed into levels.
        """
        stress = checks.non_negative_array("stress", stress)
        volume = checks.non_negative_array("volume", volume)
        if volume.ndim and volume.shape != stress.shape:
            raise InputError(
                f"stress has the shape {stress.shape} and volume {volume.shape}. "
                "Give one volume for each stress."
            )
        volume = np.broadcast_to(volume, stress.shape)
        counter = LevelCounter()
        counter.add(stress, volume)
        peak = float(np.max(stress[volume > 0], initial=0))
        return cls(*counter.levels(), peak, float(volume.sum()), domain, ratio)

    def effective_size(self, exponent: ArrayLike) -> Array:
        """Give the size that would be as harmful as the body if all of it were at the peak stress.

            effective size = Σ size · (stress / peak)^exponent

        Parameters
        ----------
        exponent : float or array_like
            Weibull's modulus, or the size exponent of the effective-stress model.

        Returns
        -------
        float or ndarray
            Sizes in mm³ or mm², in the shape of ``exponent``.
        """
        powers = np.multiply.outer(exponent, np.log(self.stress / self.peak))
        return np.exp(np.maximum(powers, -700)) @ self.size

    def at(self, load: float) -> "Spectrum":
        """The spectrum per unit load that holds at this load. Only a static stress changes it."""
        return self

    def log_norm(self, exponent: float, log_load: ArrayLike) -> Array:
        """ln (∫ σ^exponent)^(1/exponent) at the loads exp(``log_load``)."""
        if exponent not in self._at_one:
            log_size = np.log(self.effective_size(exponent))
            self._at_one[exponent] = np.log(self.peak) + log_size / exponent
        return np.add(log_load, self._at_one[exponent])

    @cached_property
    def _at_one(self) -> dict[float, float]:
        return {}

    def log_load(self, exponent: float, log_norm: ArrayLike) -> Array:
        """The inverse of `log_norm`."""
        return np.subtract(log_norm, self.log_norm(exponent, 0.0))

    def scaled(self, *, stress: float = 1.0, size: float = 1.0) -> Self:
        """Multiply every stress and every size.

        Parameters
        ----------
        stress : float
            The factor on the stresses.
        size : float
            The factor on the sizes, such as a number of equal parts.

        Returns
        -------
        Spectrum
            A scaled copy.
        """
        checks.positive(stress=stress, size=size)
        return replace(
            self,
            stress=self.stress * stress,
            size=self.size * size,
            peak=self.peak * stress,
            total_size=self.total_size * size,
        )

    def __add__(self, other: Self) -> Self:
        if not isinstance(other, Spectrum):
            return NotImplemented
        if (self.domain, self.ratio) != (other.domain, other.ratio):
            raise InputError(
                f"A {self.domain} spectrum at R = {self.ratio:g} and a {other.domain} spectrum at "
                f"R = {other.ratio:g} do not add. Take both with one domain and one ratio."
            )
        counter = LevelCounter()
        counter.add(self.stress, self.size)
        counter.add(other.stress, other.size)
        stress, size = counter.levels()
        peak, total_size = max(self.peak, other.peak), self.total_size + other.total_size
        # A part that leaves out the mean stress must show in the sum, in either order.
        known = [one.criterion for one in (self, other) if one.criterion]
        criterion = min(known, key=lambda one: one.takes_mean, default=None)
        return replace(
            self, stress=stress, size=size, peak=peak, total_size=total_size, criterion=criterion
        )


# Any number of weighted stresses reduce to a few levels.
# Stresses fall into bins of a fixed grid in ln σ. Each bin keeps four moments, and from them gets
# the two-point Gauss rule of its own contents. The error in ∫ σ^m is then below (m·STEP)⁴ / 1536,
# which at m = 100 moves a load by less than 3e-6; a uniform stress comes back exactly.

STEP = 1 / 128
# Below this variance, in bin widths squared, a bin holds one level.
_SINGLE_LEVEL = 1e-10


class LevelCounter:
    """Takes samples chunk by chunk; memory does not grow with their number."""

    def __init__(self) -> None:
        self._first = 0
        self._moments = np.zeros((4, 0))

    def add(self, stress: Array, size: Array) -> None:
        """Count stresses with their sizes. A zero stress has no hazard, and is left out."""
        stress, size = np.broadcast_arrays(stress, size)
        # In the order of the stress in memory, which saves a copy.
        axes = np.argsort(stress.strides, kind="stable")[::-1]
        stress, size = stress.transpose(axes).ravel(), size.transpose(axes).ravel()
        if not (stress.min(initial=1) > 0 and size.min(initial=1) > 0):
            loaded = (stress > 0) & (size > 0)
            stress, size = stress[loaded], size[loaded]
        if len(stress) == 0:
            return
        offset = np.log(stress)
        offset /= STEP
        floor = np.floor(offset)
        offset -= floor
        self._cover(int(floor.min()), int(floor.max()))
        floor -= self._first
        bins = floor.astype(np.intp)
        for power, moment in enumerate(self._moments):
            if power:
                size = np.multiply(size, offset, out=floor)
            moment += np.bincount(bins, size, len(moment))

    def merge(self, other: "LevelCounter") -> None:
        """Count all that another has counted."""
        if count := other._moments.shape[1]:
            self._cover(other._first, other._first + count - 1)
            start = other._first - self._first
            self._moments[:, start : start + count] += other._moments

    def levels(self) -> tuple[Array, Array]:
        """Stress levels in rising order, and the size at each."""
        bins = np.flatnonzero(self._moments[0])
        total = self._moments[0, bins]
        mean, second, third = self._moments[1:, bins] / total
        variance = second - mean**2
        spread = variance > _SINGLE_LEVEL
        variance = np.where(spread, variance, 1)
        skew = (third - 3 * mean * second + 2 * mean**3) / variance
        gap = np.sqrt(skew**2 + 4 * variance)
        upper_share = spread * (1 - skew / gap) / 2
        offsets = mean + spread * np.array([skew - gap, skew + gap]) / 2
        stress = np.exp((self._first + bins + np.clip(offsets, 0, 1)) * STEP).T.ravel()
        size = (total * np.array([1 - upper_share, upper_share])).T.ravel()
        return stress[size > 0], size[size > 0]

    def _cover(self, low: int, high: int) -> None:
        count = self._moments.shape[1]
        if count == 0:
            self._first = low
        below, above = max(self._first - low, 0), max(high + 1 - self._first - count, 0)
        if below or above:
            wider = np.zeros((4, below + count + above))
            wider[:, below : below + count] = self._moments
            self._moments, self._first = wider, self._first - below
