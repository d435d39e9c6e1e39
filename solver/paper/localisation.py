"""Algorithm 3, step 3: which vertices host a disturbance, and which cannot be told from them.

A passive vertex follows its neighbours; the paper looks for the residual that departs from that,
and the departure is the force of step 4. The expansion sees only the row space of Δ(S;E), so it
smears a force at m over the column Π e_m of the projector on that space. Vertices are therefore
compared by how well their columns match, and proportional columns tie exactly.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.paper.expansion import visible_directions

_ANOTHER_SOURCE = 0.6  # of the first one's score; the smearing itself leaves weaker traces
_CLOSE = 0.7  # of the best score
_PARALLEL = 1 - 1e-9  # the cosine between tied columns


@dataclass(frozen=True, eq=False)
class Place:
    """Positions in E."""

    best: int
    tied: Ints  # the others that Algorithm 3 can never tell from `best`
    rivals: Ints  # `best`, the tied, and then those that these data leave close
    scores: Floats  # (N_E,), from 0 to 1


def localise(coupling: Floats, forces: Floats) -> list[Place]:
    """The places of the sources, strongest first, from the forces (samples, N_E)."""
    directions = visible_directions(coupling)[2]
    columns = directions / np.linalg.norm(directions, axis=0)
    left = forces @ directions.T
    scores = np.linalg.norm(left @ columns, axis=0)
    weakest, places = _ANOTHER_SOURCE * scores.max(), list[Place]()
    while scores.max() > weakest and len(places) < len(directions):
        # Rounding must not choose within a tie: the first in the network's order stands for it.
        best, *tied = np.flatnonzero(np.abs(columns[:, scores.argmax()] @ columns) > _PARALLEL)
        chosen = columns[:, [*(place.best for place in places), best]]
        left = left - left @ chosen @ np.linalg.pinv(chosen)
        shares, scores = scores / scores.max(), np.linalg.norm(left @ columns, axis=0)
        # What is still strong without this source is another source, not a rival.
        close = [
            one for one in np.argsort(-shares) if shares[one] > _CLOSE and scores[one] <= weakest
        ]
        rivals = np.array(list(dict.fromkeys([best, *tied, *close])))
        places.append(Place(int(best), np.array(tied, dtype=np.intp), rivals, shares))
    return places
