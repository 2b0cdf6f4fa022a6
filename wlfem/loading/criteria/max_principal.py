"""The largest principal stress is max(σ₁, R·σ₃, 0): a reversed load makes compression tension."""

import numpy as np

from wlfem.arrays import Array
from wlfem.loading.criterion import SQUARES, Criterion, without_rounding
from wlfem.loading.tensors import principal


class MaxPrincipal(Criterion):
    name, weights = "max-principal", SQUARES
    label = "largest principal"

    def stresses(self, tensors: Array, ratio: float) -> Array:
        stresses = principal(tensors)
        opening = np.maximum(stresses[..., :1], min(ratio, 0) * stresses[..., 2:])
        return without_rounding(opening, stresses)
