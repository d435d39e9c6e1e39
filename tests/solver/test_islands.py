import numpy as np
import pytest

from solver import InputError
from solver.formats import read_network
from solver.islands import bridges, island_labels, islands, part_with
from tests.solver.formats.samples import INP_SI, raw
from tests.solver.graphs import network_of

SPLIT = network_of([(1, 3), (2, 4), (3, 5)], weights=np.array([1.0, 2.0, 3.0]))


def test_islands_come_largest_first():
    assert islands(SPLIT) == (("1", "3", "5"), ("2", "4"))


def test_the_part_with_the_sensors_keeps_its_equations():
    part = part_with(SPLIT, ["5", "1"])
    assert part.nodes == ("1", "3", "5")
    np.testing.assert_equal(part.stiffness.toarray(), SPLIT.stiffness.toarray()[::2, ::2])
    assert part.warnings == ("Left out 2 nodes that no path joins to the sensors: 2 and 4.",)
    assert part_with(part, ["1"]) is part


def test_sensors_in_different_islands_are_refused():
    with pytest.raises(InputError, match=r"disconnected.*'1' and '4'"):
        part_with(SPLIT, ["1", "3", "4"])


def test_a_grids_equipment_is_renumbered(tmp_path):
    path = tmp_path / "n.raw"
    path.write_text(raw().replace("1,'NORTH", "8,'SPARE',230,1\n1,'NORTH"))
    whole = read_network(path)
    part = part_with(whole, ["4"])
    assert [part.nodes[machine.bus] for machine in part.physics.machines] == ["1", "2"]
    assert (part.physics.admittance != whole.physics.admittance[1:5, 1:5]).nnz == 0
    np.testing.assert_equal(part.physics.loads, whole.physics.loads[1:5])
    with pytest.raises(InputError, match="no edge reaches the sensor at '9'"):
        part_with(whole, ["9"])


def test_a_water_systems_links_are_renumbered(tmp_path):
    path = tmp_path / "n.inp"
    path.write_text(INP_SI.replace("[COORD", "[STATUS]\nValve Closed\n[COORD"), encoding="utf-8")
    part = part_with(read_network(path), ["A"])
    assert part.nodes == ("A", "B", "R")
    assert (part.physics.pipes.tolist(), part.physics.fittings.tolist()) == ([[0, 1]] * 2, [[2, 0]])
    assert part.physics.fixed_head.tolist() == [False, False, True]


@pytest.mark.parametrize("seed", range(30))
def test_bridges_are_the_edges_whose_loss_makes_an_island(seed):
    edges = np.random.default_rng(seed).integers(15, size=(seed, 2))  # with loops and parallels
    whole = island_labels(15, edges).max()
    splits = [island_labels(15, np.delete(edges, at, axis=0)).max() > whole for at in range(seed)]
    assert bridges(15, edges).tolist() == splits
