import networkx as nx
import numpy as np
import pytest

from solver import InputError
from solver.formats import file_kind
from tests.solver.formats import samples, savings

CHAIN = [[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]]


@pytest.mark.parametrize(
    "content",
    [
        "from,to,weight\n1,2,2\n2,3,0.5\n",
        "Source;Target;Weight\n1;2;2,0\n2;3;0,5\n",
        "id,from_bus,to_bus,R,X\n7,1,2,0.25,0.25\n8,2,3,0,2\n",
        "Lines\n\nFrom Bus,To Bus,X (pu),ratio,status\n,,pu,,\n1,2,0.5,0,1\n2,3,1,2,1\n1,3,1,0,0\n",
        "from,to,weight\n1,2,1.5\n2.0,1.0,0.5\n3,2,0.5\n3,3,9\n",
        "from,to,weight\n1,2,2\n2,1,2\n2,3,0.5\n3,2,0.5\n",
        "# no header\n1 2 2\n2 3 0.5\n",
        "0,2,0\n2,0,0.5\n0,0.5,0\n",
        "0 2 0\n0 0 0.5\n0 0 0\n",
        "1,2,3\n0,2,0\n2,0,0.5\n0,0.5,0\n",
        ",3,1,2\n1,0,2,-2\n2,-0.5,-2,2.5\n3,0.5,0,-0.5\n",
        "node,1,2,3\n1,-2,2,0\n2,2,-2.5,0.5\n3,0,0.5,-0.5\n",
    ],
)
def test_each_spelling_gives_the_same_network(network_in, write, content):
    network = network_in(content)
    assert network.nodes == ("1", "2", "3")
    np.testing.assert_allclose(network.adjacency.toarray(), CHAIN)
    assert not network.grounding.any()
    assert file_kind(write("unnamed", content)) == "network"


def test_three_edges_are_not_taken_for_a_matrix(network_in):
    assert network_in("1,2,1\n2,3,1\n3,4,1\n").nodes == ("1", "2", "3", "4")


def test_a_laplacians_excess_is_grounding(network_in):
    assert network_in(",b,a\nb,3,-1\na,-1,1\n").grounding.tolist() == [0, 2]


def test_graphml_sums_parallel_edges_and_has_node_data(network_in):
    network = network_in(samples.GRAPHML, "n.xml")
    assert network.weights.tolist() == [1.5, 2]
    assert network.inertia.tolist() == [3, 1, 1]


def test_graphml_edges_mean_what_those_of_a_table_do(network_in):
    graph = nx.Graph()
    graph.add_edge("a", "b", x=0.5, tap=1.25, in_service=True)
    graph.add_edge("b", "c", susceptance=3.0)
    graph.add_edge("a", "c", x=0.1, in_service=False)
    network = network_in("\n".join(nx.generate_graphml(graph)), "n.graphml")
    assert network.weights.tolist() == pytest.approx([1.6, 3])


def test_the_papers_values_are_assumed_and_said(network_in):
    network = network_in(samples.PAPER_EDGES)
    assert {(one.option, one.value) for one in network.assumptions} == {
        ("inertia", 1),
        ("damping", 0.1),
    }
    chosen = network_in(samples.PAPER_EDGES, inertia=2, damping=0.25)
    assert chosen.assumptions == ()
    assert chosen.damping.tolist() == [0.5] * 5


def test_a_node_table_gives_the_diagonals(network_in):
    nodes = "node,inertia,damping,grounding\n2,0,0.5,0\nA,4,1,3\n"
    network = network_in("from,to\na,2\n", nodes=nodes)
    assert network.nodes == ("2", "a")
    assert [network.inertia.tolist(), network.damping.tolist()] == [[0, 4], [0.5, 1]]
    assert (network.grounding.tolist(), network.assumptions) == ([0, 3], ())
    assert network_in("from,to\na,2\n", nodes=nodes, damping=2).damping.tolist() == [0, 8]


def test_positions_may_be_written_as_angles(network_in):
    places = "\ufeffBUS_NUMBER,BUS_NAME, Latitude ,Longitude\n"
    places += '1,A,36.5° N,109.25° W\n2,B,"1°30\'S",7\n9,C,0,0\n'
    network = network_in("from,to\n1,2\n2,3\n", coordinates=places)
    np.testing.assert_equal(network.coordinates, [[-109.25, 36.5], [7, -1.5], [np.nan, np.nan]])
    assert network.labels == ("A", "B", "")
    assert "1 unknown node: 9" in network.warnings[0]


def test_islands_and_unused_columns_are_reported(network_in):
    warnings = network_in("from,to,length\n1,2,5\n2,3,5\n4,5,5\n6,6,5\n").warnings
    assert "'length' went unused" in warnings[1]
    assert warnings[2:] == ("The network has 2 islands, of 3 and 2 nodes.", "1 isolated node: 6.")


@pytest.mark.parametrize(
    ("content", "nodes", "line", "cause"),
    [
        ("from,to,weight\n1,2,1\n2,3,heavy\n", None, 3, "not a number"),
        ("from,to,weight\n1,2,1\n2,3,\n", None, 3, "no number"),
        ("from,to,weight\n1,2,1\n2,3,1,5\n", None, 3, "4 cells"),
        ("from,to\n1,2\n2\n", None, 3, "no node"),
        ("id,from,to\n1,1,2\nTotal,1,2\n", None, 3, "totals"),
        ("from,to,r,x\n1,2,0,0\n", None, 2, "no impedance"),
        ("from,to,status\n1,2,open\n", None, 2, "unclear"),
        (",a,b\na,0,1\nb,2,0\n", None, 2, "not symmetric"),
        ("alpha,beta,gamma\n1,2,3\n", None, 1, "two ends"),
        ("from,to\n1,2\n", "node,inertia\n1,1\n3,1\n", 3, "'3' is unknown"),
        ("from,to\n1,2\n", "node,inertia\n1,1\n1,2\n", 3, "twice"),
        ("from,to\n1,2\n", "node,inertia\n1,-1\n", 2, "negative"),
    ],
)
def test_a_bad_table_names_its_line(network_in, content, nodes, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        network_in(content, **({"nodes": nodes} if nodes else {}))
    assert (raised.value.file, raised.value.line) == ("nodes.txt" if nodes else "network.csv", line)


@pytest.mark.parametrize(
    ("content", "kind"),
    [(samples.raw(), "network"), (samples.MATPOWER, "network"), (samples.INP_SI, "network"),
     (samples.DYR, "dynamics"), ("node,x,y\n1,0,0\n", "nodes"), (savings.text(), "record"),
     (savings.long("time,node,x"), "record"), (savings.xlsx(), "record")],
    ids=lambda value: value if len(value) < 9 else "",
)  # fmt: skip
def test_a_files_kind_shows_without_its_suffix(write, content, kind):
    assert file_kind(write("upload", content)) == kind


@pytest.mark.parametrize("delimiter", ";\t")
def test_decimal_commas_beside_names_are_no_delimiter(network_in, delimiter):
    content = "from;to;weight\na;b;1,5\nb;c;2,25\nc;d;0,5\n".replace(";", delimiter)
    assert network_in(content).weights.tolist() == [1.5, 2.25, 0.5]


def test_a_node_tables_guessed_encoding_is_told(network_in):
    nodes = "node,label\n1,Северная подстанция\n2,Южная подстанция\n".encode("cp1251")
    assert "nodes.txt: read as cp1251" in network_in("from,to\n1,2\n", nodes=nodes).warnings[0]
