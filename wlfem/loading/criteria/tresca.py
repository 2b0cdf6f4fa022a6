"""Tresca's criterion takes twice the largest shear stress, σ₁ − σ₃."""

from wlfem.arrays import Array
from wlfem.loading.criterion import Criterion
from wlfem.loading.tensors import principal


class Tresca(Criterion):
    name = "tresca"
    label = "Tresca"

    def stresses(self, tensors: Array, ratio: float) -> Array:
        stresses = principal(tensors)
        return stresses[..., :1] - stresses[..., 2:]

    def ignores_sign(self, ratio: float) -> bool:
        return True
