import networkx as nx
import numpy as np
import pytest

from vrpopt import Customer, InputError
from vrpopt.adapters import from_networkx

VAN = [{"capacity": 10}]


def random_roads(seed):
    rng = np.random.default_rng(seed)
    graph = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph][seed % 4]()
    ring = [(node, (node + 1) % 6) for node in range(6)]
    for tail, head in ring + rng.integers(6, size=(7, 2)).tolist():
        graph.add_edge(tail, head, length=int(rng.integers(1, 5)), minutes=int(rng.integers(1, 5)))
    return graph


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("paths", ["shortest", "quickest"])
def test_both_matrices_follow_the_best_of_all_paths(seed, paths):
    graph, sites = random_roads(seed), [4, 0, 2, 5]
    instance = from_networkx(graph, sites[0], sites[1:], VAN, duration="minutes", paths=paths)
    order = 1 if paths == "shortest" else -1
    for i, j in np.argwhere(~np.eye(len(sites), dtype=bool)):
        sums = [
            tuple(sum(graph.edges[edge][name] for edge in path) for name in ("length", "minutes"))
            for path in nx.all_simple_edge_paths(graph, sites[i], sites[j])
        ]
        best = min(sums, key=lambda pair: pair[::order])
        assert (instance.distances[i, j], instance.durations[i, j]) == best


def test_a_graph_in_the_style_of_osmnx():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(101, {"x": 4.9, "y": 52.3}), (102, {"x": 4.8, "y": 52.4})])
    graph.add_edge(101, 102, length=np.float64(900), travel_time=120)
    graph.add_edge(102, 101, length=1500, travel_time=180)
    customers = [{"id": "bakery", "delivery": 3}, Customer("florist", 4.7, 52.5)]
    instance = from_networkx(
        graph,
        "101",
        customers,
        VAN,
        distance=lambda edge: edge["length"] / 1000,
        duration=lambda edge: edge["travel_time"] / 60,
        nodes={"bakery": 102, "florist": 102},
        geographic=True,
    )
    assert [(c.x, c.delivery) for c in instance.customers] == [(4.8, 3), (4.7, 0)]
    assert instance.distances.tolist() == [[0, 0.9, 0.9], [1.5, 0, 0], [1.5, 0, 0]]
    assert instance.durations[:, 0].tolist() == [0, 3, 3]


def test_nodes_of_any_kind_and_edges_without_length():
    grid = nx.grid_2d_graph(3, 3)
    instance = from_networkx(grid, (0, 0), [(2, 1)], VAN, distance=lambda _: 1, speed=30)
    assert instance.ids == ("(0, 0)", "(2, 1)")
    assert (instance.distances[0, 1], instance.durations[0, 1]) == (3, 6)
    assert not from_networkx(grid, (0, 0), [(2, 1)], VAN, distance=lambda _: 0).distances.any()


@pytest.mark.parametrize(
    ("customers", "options", "words"),
    [
        (["A", "C", "E"], {}, 'from the depot to customers "C" and "E"'),
        (["A", "B"], {}, 'back from customer "B"'),
        (["Z"], {}, 'no node "Z"'),
        (["A"], {"nodes": {"a": "A"}}, 'unknown key "a"'),
        (["A"], {"duration": "minutes"}, 'edge from "D" to "A" has no "minutes" .* has "length"'),
        (["A"], {"distance": lambda edge: -1}, "distance of the edge .* must not be negative"),
        (["A"], {"distance": lambda edge: "12"}, "must be a number"),
        (["A"], {"paths": "quickest"}, "need durations"),
        (["A"], {"durations": [[0, 1], [1, 0]]}, "graph gives the durations"),
        (["A"], {"objectiv": "cost"}, 'Did you mean "objective"'),
    ],
)
def test_errors_name_the_place_or_the_edge(customers, options, words):
    graph = nx.DiGraph()
    graph.add_edges_from(["DA", "AD", "AB", "CD", "EC"], length=1)
    with pytest.raises(InputError, match=words):
        from_networkx(graph, "D", customers, VAN, **options)
