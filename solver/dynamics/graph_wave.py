"""The graph wave equation: the paper's model, with any weights, inertia and damping."""

import numpy as np
from scipy import sparse

from solver.dynamics.model import InputKind, Model, Readout
from solver.dynamics.parts import branch_parts, incidence, node_parts
from solver.network import Network
from solver.record import Quantity

FORCE = InputKind("force")


def graph_wave_model(network: Network) -> Model:
    identity = sparse.eye_array(network.size, format="csr")
    nothing = sparse.csr_array(identity.shape)
    state = Readout(identity, nothing)
    return Model(
        network=network,
        mass=sparse.diags_array(network.inertia, format="csc"),
        damping=sparse.diags_array(network.damping, format="csc"),
        stiffness=network.stiffness.tocsc(),
        inputs=identity.tocsc(),
        input_nodes=np.arange(network.size),
        input_kinds=(FORCE,) * network.size,
        ambient=np.ones(network.size),
        log_prior=np.zeros(network.size),
        # Edge tables do not say what x is, so it is whatever the sensors measure.
        readouts={
            Quantity.STATE: state,
            Quantity.ANGLE: state,
            Quantity.HEAD: state,
            Quantity.FREQUENCY: Readout(nothing, identity / (2 * np.pi)),
        },
        parts=(
            branch_parts(incidence(network.edges, network.size), network.weights),
            node_parts(network.grounding, network.damping, network.inertia),
        ),
    )
