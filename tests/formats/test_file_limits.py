"""Large files are read in bulk, and those past a limit are refused before memory is taken."""

import os
import threading
import tracemalloc
from contextlib import contextmanager

import numpy as np
import pytest

import vrpopt
from tests.formats.files import SAMPLES, sample
from vrpopt import InputError
from vrpopt.formats import json_text, source
from vrpopt.formats.vrplib import matrix_text


@contextmanager
def refused_at_once(message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            yield
        assert tracemalloc.get_traced_memory()[1] < 5 * 10**6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "swaps", "message"),
    [
        ("corner.vrp", [(": 4", ": 1000000001")], "line 4: there are 1,000,000,000 customers"),
        ("matrix.vrp", [(": 3", ": 5002")], "line 3: there are 5,001 customers"),
        ("golden.txt", [("2 2 40", "1e9 2 40")], "line 2: .*at most 5,000"),
        ("golden.txt", [("2 2 40", "2 1e9 40")], "expected 1000000003 rows"),
        ("split.sd", [("2 10", "1e9 10")], "line 1: .*at most 5,000"),
        ("2l.txt", [("3 ---", "1000000000 ---")], "line 3: .*at most 5,000"),
        ("3l.txt", [("4 ---", "1000000000 ---")], "line 5: .*at most 100,000"),
        ("3l.txt", [("3   1    3", "3 1e9 3")], "line 17: expected the node"),
        ("krebs.txt", [("Customers  3", "Customers 1e9")], "line 2: .*at most 5,000"),
        (
            "krebs.txt",
            [("Items      4", "Items 1000000003"), ("4  1 ", "4 1e9 "), ("Bt3 1", "Bt3 1e9")],
            "line 3: .*at most 100,000",
        ),
    ],
)
def test_an_announced_size_past_the_limit(parse, name, swaps, message):
    with refused_at_once(message):
        parse(sample(name, *swaps))


def test_solomon_rows_are_counted_before_they_are_read(parse):
    with refused_at_once("there are 5,001 customers"):
        parse(sample("solomon.txt") + "9\n" * 4999)


def test_generating_too_many_customers():
    with refused_at_once("there are 10,000,000 customers"):
        vrpopt.generate("cvrp", customers=10_000_000)


def test_a_file_past_the_limit_is_not_opened_further(saved):
    path, instance = saved("NAME : huge\n"), vrpopt.read(SAMPLES / "corner.vrp")
    os.truncate(path, 500 * 10**6 + 1)
    with refused_at_once("larger than 500 MB"):
        vrpopt.read(path)
    with refused_at_once("larger than 500 MB"):
        vrpopt.read_solution(instance, path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_has_the_same_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 100)
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_bytes, args=[b"1" * 101])
    writer.start()
    with pytest.raises(InputError, match="larger than"):
        source.load(pipe)
    writer.join()


@pytest.mark.parametrize(("limit", "value"), [("MOST_LINES", 15), ("MOST_CHARACTERS", 200)])
def test_a_matrix_does_not_count_against_the_limits_on_text(parse, monkeypatch, limit, value):
    monkeypatch.setattr(source, limit, value)
    assert parse(sample("matrix.vrp", ("14 0 ", "14\n0\n" + " " * 100))).distances[1, 0] == 14
    with pytest.raises(InputError, match="apart from a matrix"):
        parse(sample("corner.vrp"))


def test_json_may_have_20_levels(parse):
    with pytest.raises(InputError, match="expected an object"):
        parse("[" * 20 + '"[[["' + "]" * 20)
    for opening in ("\n" + "[" * 21, '{"a":\n' + '{"a":' * 100_000):
        with refused_at_once("line 2: .*nested too deeply: the limit is 20 levels"):
            parse(opening)


def test_json_with_too_many_parts(parse, monkeypatch):
    monkeypatch.setattr(json_text, "MOST_PARTS", 1000)
    with refused_at_once("more than 1,000 texts and brackets"):
        parse("[" + "{}," * 100_000 + "{}]")


def tour_file(matrix, between, row_end):
    rows = row_end.join(between.join(map(str, row)) for row in matrix.tolist())
    return (
        f"TYPE: ATSP\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n"
    )


@pytest.mark.parametrize("marks", [" \n", "  ", "\t\t", ";;", ",\n", "\n\n", (" ", "\n# row\n")])
def test_a_matrix_that_is_read_in_pieces(parse, monkeypatch, marks):
    monkeypatch.setattr(matrix_text, "_PIECE_CHARACTERS", 50)
    matrix = np.random.default_rng(0).integers(0, 10**5, (12, 12)) / 4 * (1 - np.eye(12))
    assert np.array_equal(parse(tour_file(matrix, *marks)).distances, matrix)
    matrix[9, 3] = -7.5
    text = tour_file(matrix, *marks)
    line = text.count("\n", 0, text.index("-7.5")) + 1
    with pytest.raises(InputError, match=rf"line {line}: a distance .* not -7\.5"):
        parse(text)


@pytest.mark.slow
def test_the_largest_coordinate_file(parse):
    rows = "".join(f"{node} {3 * node} {4 * node}\n" for node in range(1, 5002))
    instance = parse(
        f"TYPE: TSP\nDIMENSION: 5001\nEDGE_WEIGHT_TYPE: CEIL_2D\nNODE_COORD_SECTION\n{rows}EOF"
    )
    assert (len(instance.customers), instance.distances[5000, 0]) == (5000, 5 * 5000)
