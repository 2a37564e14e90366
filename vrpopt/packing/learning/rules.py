"""The loading rules as clauses, precedences and supports. `packing.cpsat` has them for CP-SAT."""

from typing import NamedTuple

from vrpopt.jit import by_reference, entry, inlined, kernel
from vrpopt.packing.cargo import X, Y, Z
from vrpopt.packing.learning.model import (
    add_precedence,
    add_support,
    begin_model,
    either,
    end_clause,
    end_model,
    new_choice,
    new_variable,
    require_if,
)
from vrpopt.packing.learning.state import FALSE, NONE, TRUE, Search, at_least, negation, view_of
from vrpopt.problem.matrices import Ints
from vrpopt.records import Table

CLEAR_BELOW = 3  # like Z, without touching
STANDARD, STRICT, CONTACT = range(3)
NEEDED_AREA = 3  # follows a shape's sides


class Piece:
    shapes: int
    turn: int
    fragile: bool
    twin: int  # an equal box that comes earlier, if any
    bulk: float  # its volume, as a share of the hold's


class Terms:
    boxes: int
    lifo: int
    supported: bool
    # A box that keeps to the near half of the width; and whether to that of the length too.
    anchor: int
    reversible: bool


class Question(NamedTuple):
    search: Search
    terms: Terms
    hold: Ints
    pieces: Table[Piece]
    sizes: Ints  # [box, shape, axis]
    # What the model makes of them:
    turned: Ints  # [box, shape]: literals
    low: Ints  # [box, axis]: points
    high: Ints
    shortest: Ints
    longest: Ints
    before: Ints  # [box, box, axis]: literals


@kernel
def _before(question: Question, first: int, second: int, way: int) -> int:
    """A literal that makes `first` end before `second` begins."""
    search, axis, gap = question.search, min(way, Z), 1 if way == CLEAR_BELOW else 0
    if question.before[first, second, way] == NONE:
        literal = FALSE
        needed = question.shortest[first, axis] + question.shortest[second, axis] + gap
        if needed <= question.hold[axis]:
            urgency = question.pieces[first].bulk * question.pieces[second].bulk
            literal = new_choice(search, 1, urgency)
            end, start = question.high[first, axis], question.low[second, axis]
            add_precedence(search, literal, end, start, gap)
            if way == CLEAR_BELOW:  # a contact denies it; the other literals are only ever asserted
                add_precedence(search, negation(literal), start, end, 0)
        question.before[first, second, way] = literal
    return question.before[first, second, way]  # type: ignore[no-any-return]


@kernel
def _floating(question: Question, lower: int, upper: int) -> int:
    """The literal for: `upper` begins above the top of `lower`. Not for use amid a clause."""
    floating = _before(question, lower, upper, CLEAR_BELOW)
    require_if(question.search, floating, _before(question, lower, upper, Z))
    return floating


@kernel
def _either_apart(question: Question, first: int, second: int, axis: int) -> None:
    either(question.search, _before(question, first, second, axis))
    either(question.search, _before(question, second, first, axis))


@inlined
def _add_orientation(question: Question, box: int) -> None:
    """The box has exactly one of its shapes."""
    search, turned, piece = question.search, question.turned, question.pieces[box]
    for shape in range(piece.shapes):
        if shape == 1 and piece.shapes == 2:
            turned[box, shape] = negation(turned[box, 0])
        else:
            turned[box, shape] = TRUE if piece.shapes == 1 else new_choice(search, 1, piece.bulk)
    if piece.shapes > 2:
        for shape in range(piece.shapes):
            for other in range(shape):
                require_if(search, turned[box, shape], negation(turned[box, other]))
        for shape in range(piece.shapes):
            either(search, turned[box, shape])
        end_clause(search)


@inlined
def _add_span(question: Question, box: int, axis: int) -> None:
    """The box lies within the hold, and is as long as its shape says."""
    search, room, shapes = question.search, question.hold[axis], question.pieces[box].shapes
    shortest = longest = question.sizes[box, 0, axis]
    for shape in range(shapes):
        shortest = min(shortest, question.sizes[box, shape, axis])
        longest = max(longest, question.sizes[box, shape, axis])
    question.shortest[box, axis], question.longest[box, axis] = shortest, longest
    low = new_variable(search, room - shortest)
    high = at_least(low, shortest) if shortest == longest else new_variable(search, room)
    question.low[box, axis], question.high[box, axis] = low, high
    if shortest < longest:
        add_precedence(search, TRUE, low, high, shortest)
        add_precedence(search, TRUE, high, low, -longest)
    for shape in range(shapes):
        side, turned = question.sizes[box, shape, axis], question.turned[box, shape]
        add_precedence(search, turned if side > shortest else FALSE, low, high, side)
        add_precedence(search, turned if side < longest else FALSE, high, low, -side)
        mirrored = axis == Y or (axis == X and question.terms.reversible)
        if mirrored and box == question.terms.anchor:
            require_if(search, turned, at_least(low ^ 1, -((room - side) // 2)))


@kernel
def _either_clear(question: Question, early: int, late: int) -> None:
    """The later box is to one side, deeper or lower."""
    _either_apart(question, early, late, Y)
    either(question.search, _before(question, late, early, X))
    either(question.search, _before(question, late, early, Z))


@inlined
def _add_separation(question: Question, early: int, late: int) -> None:
    """Two boxes do not overlap, and the later one is not in the earlier one's way."""
    search, lifo = question.search, question.terms.lifo
    together = question.pieces[early].turn == question.pieces[late].turn
    _either_clear(question, early, late)
    if together:
        either(search, _before(question, early, late, X))
    if together or lifo != STRICT:
        either(search, _before(question, early, late, Z))
    end_clause(search)
    if not together and lifo != STRICT:
        _either_clear(question, early, late)
        either(search, _before(question, early, late, X))
        if lifo == CONTACT:
            either(search, _before(question, early, late, CLEAR_BELOW))
        end_clause(search)


@inlined
def _add_fragility(question: Question, fragile: int, firm: int) -> None:
    """The firm box does not touch the top of the fragile one."""
    search = question.search
    floating = _floating(question, fragile, firm)
    _either_apart(question, fragile, firm, X)
    _either_apart(question, fragile, firm, Y)
    either(search, _before(question, firm, fragile, Z))
    either(search, floating)
    end_clause(search)


@inlined
def _add_contact(question: Question, upper: int, lower: int) -> None:
    """Two lengths that are 0, or else at most what the boxes share where one rests on the other."""
    search, control = question.search, question.search.control
    touches = TRUE
    for axis in (X, Y):
        most = min(question.longest[upper, axis], question.longest[lower, axis])
        if axis == X:
            shares = touches = new_choice(search, most, question.pieces[upper].bulk)
        else:
            shares = at_least(new_variable(search, most), 1)
            require_if(search, touches, shares)
            require_if(search, shares, touches)
        search.contacts[control.contacts, axis] = view_of(shares)
        for first, second in ((upper, lower), (lower, upper)):
            start, end = question.low[first, axis], question.high[second, axis]
            add_precedence(search, shares, start, end, 1)
            if question.before[first, second, axis] != NONE:
                require_if(search, touches, negation(question.before[first, second, axis]))
            for shape in range(question.pieces[first].shapes):
                within = at_least(view_of(shares) ^ 1, -question.sizes[first, shape, axis])
                require_if(search, question.turned[first, shape], within)
    require_if(search, touches, _before(question, lower, upper, Z))
    require_if(search, touches, negation(_floating(question, lower, upper)))
    control.contacts += 1


@inlined
def _add_area_support(question: Question, upper: int) -> None:
    """The box stands on the floor, or with enough of its base on the tops of others."""
    search, piece, first = question.search, question.pieces[upper], question.search.control.contacts
    for lower in range(question.terms.boxes):
        other = question.pieces[lower]
        unfit = lower == upper or other.turn < piece.turn or (other.fragile and not piece.fragile)
        if not unfit and _before(question, lower, upper, Z) != FALSE:
            _add_contact(question, upper, lower)
    least, raised = question.sizes[upper, 0, NEEDED_AREA], at_least(question.low[upper, Z], 1)
    for shape in range(piece.shapes):
        least = min(least, question.sizes[upper, shape, NEEDED_AREA])
    add_support(search, raised, least, first)
    for shape in range(piece.shapes):
        if question.sizes[upper, shape, NEEDED_AREA] > least:
            gate = new_choice(search, 1, 0.0)
            add_support(search, gate, question.sizes[upper, shape, NEEDED_AREA], first)
            either(search, negation(question.turned[upper, shape]))
            require_if(search, raised, gate)


@entry
def pose(whole_question: Question) -> None:
    """Model the boxes, which come in the order of their turns."""
    question = by_reference(whole_question)
    search, pieces, boxes = question.search, question.pieces, question.terms.boxes
    begin_model(search)
    for box in range(boxes):
        _add_orientation(question, box)
        for axis in range(3):
            _add_span(question, box, axis)
        if pieces[box].twin != NONE:
            add_precedence(search, TRUE, question.low[pieces[box].twin, X], question.low[box, X], 0)
    for first in range(boxes):
        for second in range(boxes):
            if first < second:
                _add_separation(question, first, second)
            # An unloading order keeps later boxes off the top by itself.
            crushes = pieces[first].fragile and not pieces[second].fragile
            if crushes and pieces[second].turn <= pieces[first].turn:
                _add_fragility(question, first, second)
    for box in range(boxes if question.terms.supported else 0):
        _add_area_support(question, box)
    end_model(search)
