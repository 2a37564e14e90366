"""The Python side of the search: it poses a question, watches the clock and reads the answer."""

import threading
import time
from collections.abc import Callable, Iterator

from vrpopt.jit import prepare
from vrpopt.packing.cargo import Cargo, Decision, Spot, X, anchor, needed_area, twins
from vrpopt.packing.learning.rules import CONTACT, STANDARD, STRICT, Piece, Question, Terms, pose
from vrpopt.packing.learning.search import advance
from vrpopt.packing.learning.state import (
    NONE,
    REFUTED,
    RUNNING,
    SATISFIED,
    holds,
    ints,
    new_search,
    value_of,
    view_of,
)
from vrpopt.records import as_array, record, table

_MOST_BOXES, _MOST_SHAPES = 32, 6
_CONFLICTS_A_SLICE = 200
_LIFO = {"none": STANDARD, "standard": STANDARD, "strict": STRICT, "contact": CONTACT}


class LearningPacker:
    """Each thread gets a search of its own."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop, self._local = should_stop, threading.local()
        question = self._question()
        prepare([(pose, (question,)), (advance, (question.search, 0))])

    @staticmethod
    def takes(cargo: Cargo) -> bool:
        return len(cargo.boxes) <= _MOST_BOXES and cargo.rules.stability != "gravity"

    def decide(self, cargo: Cargo, seconds: float) -> Decision:
        """For a cargo that it `takes`, each of whose boxes has a shape."""
        deadline, question, outcome = time.perf_counter() + seconds, self._question(), RUNNING
        _describe(question, cargo)
        pose(question)
        while outcome == RUNNING and time.perf_counter() < deadline and not self._should_stop():
            outcome = advance(question.search, _CONFLICTS_A_SLICE)
        if outcome == SATISFIED:
            return "fits", tuple(_spots(question, cargo))
        return "cannot-fit" if outcome == REFUTED else "unknown", ()

    def _question(self) -> Question:
        if not hasattr(self._local, "question"):
            self._local.question = _new_question()
        question: Question = self._local.question
        return question


def _new_question() -> Question:
    boxes, pairs, shapes = _MOST_BOXES, _MOST_BOXES**2, _MOST_BOXES * _MOST_SHAPES
    # An ordered pair has four ways to be apart, with two links each, and a contact with four.
    search = new_search(
        variables=1 + 6 * boxes + 2 * shapes + 6 * pairs,
        links=1 + 7 * boxes + 6 * shapes + 12 * pairs,
        supports=boxes + shapes,
        longest_reason=2 * boxes,
    )
    return Question(
        search,
        terms=record(Terms),
        hold=ints(3),
        pieces=table(Piece, boxes),
        sizes=ints(boxes, _MOST_SHAPES, 4),
        turned=ints(boxes, _MOST_SHAPES),
        low=ints(boxes, 3),
        high=ints(boxes, 3),
        shortest=ints(boxes, 3),
        longest=ints(boxes, 3),
        before=ints(boxes, boxes, 4),
    )


def _describe(question: Question, cargo: Cargo) -> None:
    boxes, hold, rules = cargo
    room, twin = hold[0] * hold[1] * hold[2], {second: first for first, second in twins(cargo)}
    as_array(question.pieces)[: len(boxes)] = [
        (len(box.shapes), box.turn, box.fragile, twin.get(at, NONE), box.volume / room)
        for at, box in enumerate(boxes)
    ]
    for at, box in enumerate(boxes):
        sizes = [(x, y, z, needed_area(x * y, rules.support)) for x, y, z in box.shapes]
        question.sizes[at, : len(sizes)] = sizes
    question.hold[:], question.before[:] = hold, NONE
    terms, (largest, axes) = question.terms, anchor(cargo)
    terms.boxes, terms.lifo = len(boxes), _LIFO[rules.lifo or "none"]
    terms.supported = rules.stability == "area"
    terms.anchor, terms.reversible = NONE if largest is None else largest, X in axes


def _spots(question: Question, cargo: Cargo) -> Iterator[Spot]:
    search = question.search
    for at, box in enumerate(cargo.boxes):
        x, y, z = (int(search.low[view_of(p)]) + value_of(p) for p in question.low[at].tolist())
        turned = zip(box.shapes, question.turned[at].tolist(), strict=False)
        yield x, y, z, *next(shape for shape, literal in turned if holds(search, literal))
