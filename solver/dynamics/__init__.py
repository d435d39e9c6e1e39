"""Equations of motion: from a network to a linear model, its response and its simulation."""

from solver.dynamics.graph_wave import graph_wave_model
from solver.dynamics.model import Model
from solver.network import Network

__all__ = ["Model", "build_model"]


def build_model(network: Network) -> Model:
    return graph_wave_model(network)
