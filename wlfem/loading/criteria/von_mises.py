"""Von Mises' criterion takes the energy of distortion."""

import numpy as np

from wlfem.arrays import Array
from wlfem.loading.criterion import Criterion
from wlfem.loading.tensors import Measure, von_mises

# Five coordinates of a tensor, whose length is its von Mises stress.
_DEVIATOR = np.zeros((5, 6))
_DEVIATOR[:2, :3] = [[1, -1 / 2, -1 / 2], [0, np.sqrt(3) / 2, -np.sqrt(3) / 2]]
_DEVIATOR[2:, 3:] = np.sqrt(3) * np.eye(3)


class VonMises(Criterion):
    name, is_smooth, needs_components = "von-mises", True, False
    label = "von Mises"
    coordinates, weights = _DEVIATOR, np.ones(5)

    def stresses(self, tensors: Array, ratio: float) -> Array:
        return von_mises(tensors)[..., None]

    def measure(self, ratio: float) -> Measure:
        return von_mises

    def ignores_sign(self, ratio: float) -> bool:
        return True

    def of_coordinates(self, values: Array, ratio: float) -> Array:
        squares = np.einsum("i...,i...->...", values, values)
        return np.sqrt(squares, out=squares)[..., None]
