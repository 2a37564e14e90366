"""Write variables and constraints into a search.

A point is a view plus a constant, in the form of a literal.
"""

from vrpopt.jit import inlined, kernel
from vrpopt.packing.learning.analysis import keep_draft
from vrpopt.packing.learning.propagation import imply
from vrpopt.packing.learning.state import (
    FALSE,
    NONE,
    REFUTED,
    RUNNING,
    Search,
    at_least,
    fails,
    negation,
    value_of,
    view_of,
)


@kernel
def new_variable(search: Search, most: int) -> int:
    """The view of a variable from 0 to `most`."""
    variable = search.control.variables
    search.control.variables += 1
    search.activity[variable], search.phase[variable] = 0.0, False
    for view in range(2 * variable, 2 * variable + 2):
        search.low[view] = -most if view & 1 else 0
        search.latest[view] = search.first_watch[view] = search.learnt_in[view] = NONE
    return 2 * variable


@kernel
def new_choice(search: Search, most: int, urgency: float) -> int:
    """The literal that a new variable is at least 1. The search will decide it."""
    view = new_variable(search, most)
    search.choices[search.control.choices], search.activity[view >> 1] = view >> 1, urgency
    search.control.choices += 1
    return at_least(view, 1)


@inlined
def begin_model(search: Search) -> None:
    control = search.control
    control.variables = control.choices = control.links = control.nogoods = 0
    control.supports = control.contacts = control.events = control.level = 0
    control.watched = control.followed = control.reasons = 0
    control.conflicts = control.next_restart = 0
    control.kept = control.draft = control.first_kept
    control.outcome, control.bump = RUNNING, 1.0
    new_variable(search, 0)


@kernel
def either(search: Search, literal: int) -> None:
    """Add a literal to the clause in hand."""
    if not fails(search, literal):
        search.literals[search.control.draft] = negation(literal)
        search.control.draft += 1


@kernel
def end_clause(search: Search) -> None:
    """Require one of the literals that `either` has been given."""
    control = search.control
    for place in range(control.kept, control.draft):
        if fails(search, search.literals[place]):
            control.draft = control.kept
            return
    if control.draft == control.kept:
        control.outcome = REFUTED
    elif keep_draft(search) == NONE:
        imply(search, negation(search.literals[control.kept]), 0, 0, NONE)


@kernel
def require_if(search: Search, condition: int, literal: int) -> None:
    either(search, negation(condition))
    either(search, literal)
    end_clause(search)


@kernel
def add_precedence(search: Search, gate: int, point: int, later_point: int, gap: int) -> None:
    """If the gate holds, the points are at least `gap` apart, and as much more as it exceeds."""
    link = search.links[search.control.links]
    link.gate, link.one, link.two = gate, view_of(point), view_of(later_point) ^ 1
    link.limit = value_of(later_point) - value_of(point) - gap
    search.control.links += gate != FALSE


@inlined
def add_support(search: Search, gate: int, area: int, first_contact: int) -> None:
    """If the gate holds, the contacts from this one on have so much area."""
    support = search.supports[search.control.supports]
    support.gate, support.area = gate, area
    support.first, support.end = first_contact, search.control.contacts
    search.control.supports += 1


@inlined
def end_model(search: Search) -> None:
    """Group the links by view."""
    control, first_use = search.control, search.first_use
    control.given, control.unfollowed = control.nogoods, control.links
    for view in range(2 * control.variables + 1):
        first_use[view] = 0
    for at in range(control.links):
        link = search.links[at]
        for view in (link.one, link.two, view_of(link.gate)):
            first_use[view] += 1
    for view in range(2 * control.variables):
        first_use[view + 1] += first_use[view]
    for at in range(control.links):
        link = search.links[at]
        for view in (link.one, link.two, view_of(link.gate)):
            first_use[view] -= 1
            search.uses[first_use[view]] = at
