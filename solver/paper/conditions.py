"""The paper's conditions on a sensor set, and the refusal when one that is needed fails."""

from collections.abc import Sequence

from solver.errors import ConditionError
from solver.network import Network
from solver.result import Condition
from solver.sensors import check_absorbent, check_dominantly_absorbent, check_strategic

MAX_NODES = 500  # the paper's algorithms use dense matrices, and N³ work for each healthy sample
USE_FIT = "Use the method 'fit', which does not need this."

STRATEGIC, ABSORBENT, DOMINANTLY_ABSORBENT = "Strategic", "Absorbent", "Dominantly absorbent"


def paper_conditions(network: Network, sensors: Sequence[str]) -> tuple[Condition, ...]:
    """Whether the set is strategic (undecided past `MAX_NODES`), absorbent and dominantly so."""
    verdicts = {
        STRATEGIC: check_strategic(network, sensors, MAX_NODES),
        ABSORBENT: check_absorbent(network, sensors),
        DOMINANTLY_ABSORBENT: check_dominantly_absorbent(network, sensors),
    }
    return tuple(Condition(name, one.holds, one.reason) for name, one in verdicts.items())


def require_graph_model(network: Network) -> None:
    if network.physics is not None:
        raise ConditionError(
            "The paper's algorithms need the graph wave equation on the nodes themselves, and a "
            "power grid's or a water network's model has further states.",
            remedy=USE_FIT,
        )
    if network.size > MAX_NODES:
        raise ConditionError(
            f"The paper's algorithms use dense matrices and take up to {MAX_NODES} nodes; "
            f"this network has {network.size:,}.",
            remedy=USE_FIT,
        )


def require(conditions: Sequence[Condition], needed: str) -> None:
    """Refuse unless the set has the `needed` property, and is strategic."""
    by_name = {condition.name: condition for condition in conditions}
    for name in (needed, STRATEGIC):
        if by_name[name].holds:
            continue
        remedy = USE_FIT
        if by_name[STRATEGIC].holds and by_name[ABSORBENT].holds:
            remedy = "Use the method 'fit', or 'legendre' for the paper's own answer."
        raise ConditionError(
            f"The sensor set is not {name.lower()}. {by_name[name].reason}", remedy=remedy
        )
