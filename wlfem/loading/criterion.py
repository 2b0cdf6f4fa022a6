"""A criterion turns the stress tensors of a cyclic load into equivalent stress amplitudes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wlfem.arrays import Array
from wlfem.loading.tensors import Measure

# The cubic needs many arrays at once, which this keeps in the processor's cache.
_AT_ONCE = 16_000
# Two equal principal stresses come out of the cubic with this error, relative to the largest.
_ROUNDING = 1e-7


# The weights of a tensor's squared components in a length that bounds any principal stress.
SQUARES = np.array([1.0, 1, 1, 2, 2, 2])


@dataclass(frozen=True)
class Criterion(ABC):
    """A criterion defines `stresses`, which must be convex in the tensor and scale with it.

    The class variables only let the integration save work, and their defaults are safe.
    """

    name: ClassVar[str]
    # Whether it turns a load with a mean stress into a fully reversed one by itself.
    takes_mean: ClassVar[bool] = False
    # Whether each of several stresses at a point adds a hazard of its own.
    adds_hazards: ClassVar[bool] = False
    # Whether it varies without kinks round the axis of a bent part.
    is_smooth: ClassVar[bool] = False
    # Whether a file that holds von Mises stress alone is not enough for it.
    needs_components: ClassVar[bool] = True
    # The coordinates of a tensor that it depends on, as rows; and the weights of their squares in
    # a length that it changes no faster than.
    coordinates: ClassVar[Array] = np.eye(6)
    weights: ClassVar[Array] = 2 * SQUARES

    @property
    def label(self) -> str:
        """Its name in a picture."""
        return self.name.replace("-", " ")

    @abstractmethod
    def stresses(self, tensors: Array, ratio: float) -> Array:
        """From tensors (..., 6) of the amplitude to (..., stresses), for a load of this ratio."""

    def measure(self, ratio: float) -> Measure:
        """The highest of its stresses, by which tensors are ranked."""
        return lambda tensors: self.stresses(tensors, ratio).max(axis=-1)

    def gain(self, ratio: float) -> float:
        """The factor by which a mean stress may make it change faster than its `weights` say."""
        return 1.0

    def ignores_sign(self, ratio: float) -> bool:
        """Whether a tensor and its negative count alike."""
        return ratio == -1

    def of_coordinates(self, values: Array, ratio: float) -> Array:
        """`stresses` from (`coordinates`, ...)."""
        tensors = values.reshape(6, -1).T
        starts = range(0, len(tensors), _AT_ONCE)
        found = [self.stresses(tensors[at : at + _AT_ONCE], ratio).T for at in starts]
        return np.moveaxis(np.concatenate(found, axis=1).reshape(-1, *values.shape[1:]), 0, -1)


def without_rounding(opening: Array, principal: Array) -> Array:
    """A zero must stay one: the GPD would count its volume as holding defects that can grow."""
    largest = np.maximum(principal[..., :1], -principal[..., 2:])
    return np.where(opening > _ROUNDING * largest, opening, 0)
