"""The method of Caputo and Hamdi, *Tracking disturbances in transmission networks*.

Symbols are the paper's: S are the observed vertices and E the others, Δ = −K, T⁰ ends the healthy
period, X^H is the healthy state, and X^R = X − X^H the residual.
"""

from solver.paper.conditions import paper_conditions
from solver.paper.direct import analyze_direct
from solver.paper.legendre import analyze_legendre

__all__ = ["analyze_direct", "analyze_legendre", "paper_conditions"]
