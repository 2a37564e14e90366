from vrpopt.packing.refutations import Refutations


def test_a_set_fails_in_any_order_and_company():
    refuted = Refutations()
    refuted.add_set([5, 2, 3])
    assert refuted.has_set_in([3, 9, 5, 2])
    assert refuted.has_part_of((5, 1, 3, 2))
    assert not refuted.has_part_of((2, 3, 4))


def test_an_order_fails_with_any_stops_between():
    refuted = Refutations()
    refuted.add_order((3, 1, 2))
    assert refuted.has_part_of((4, 3, 5, 1, 2, 6))
    assert not refuted.has_part_of((1, 3, 2))
    assert not refuted.has_set_in((1, 2, 3))


def test_a_tail_fails_only_at_the_end_of_a_route():
    refuted = Refutations()
    refuted.add_tail((1, 2))
    assert refuted.rules_out((1, 2))
    assert refuted.rules_out((4, 3, 1, 2))
    assert not refuted.rules_out((1, 2, 3))
    assert not refuted.rules_out((1, 3, 2))
    assert not refuted.has_part_of((1, 2))
