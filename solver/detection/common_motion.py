"""The motion that all channels share, such as a grid's wandering frequency.

It is most of the ambient noise, so a disturbance shows sooner in what is left without it.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats


@dataclass(frozen=True, eq=False)
class CommonMotion:
    loadings: Floats  # (C,), each channel's part in it
    weights: Floats  # (C,), how far each channel is trusted to show it

    @classmethod
    def learn(cls, increments: Floats) -> "CommonMotion":
        """The first principal component, with every channel scaled alike."""
        known = np.nan_to_num(increments)
        scale = np.sqrt(np.mean(known**2, axis=0))
        inverse = np.divide(1, scale, out=np.zeros_like(scale), where=scale > 0)
        standard = known * inverse
        direction = np.linalg.eigh(standard.T @ standard).eigenvectors[:, -1]
        return cls(direction * scale, direction * inverse)

    def with_contrasts(self, increments: Floats) -> Floats:
        """(T, 2C): the channels, then the channels without the common motion."""
        present = np.isfinite(increments)
        seen = (present * self.weights * self.loadings).sum(axis=1)
        total = (np.where(present, increments, 0.0) * self.weights).sum(axis=1)
        # With much of the network silent, the estimate is noisier than the one learnt from.
        common = np.divide(total, seen, out=np.full_like(total, np.nan), where=seen > 0.8)
        return np.hstack([increments, increments - common[:, None] * self.loadings])
