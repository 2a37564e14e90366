"""Build the packing kernels' data for an instance."""

import numpy as np

from vrpopt.packing.cargo import Size, Stowage
from vrpopt.packing.columns import Patch
from vrpopt.packing.fast import state as layout
from vrpopt.packing.fast.state import Bay, Habits, Rules
from vrpopt.records import as_array, record, table

_FLOOR_HABITS = Habits(
    waste=2.2,
    lost_chance=0.5,
    earliness=1.0,
    slide_chance=0.0,
    new_spot_chance=0.5,
    inertia_chance=0.2,
)
_HOLD_HABITS = Habits(
    waste=1.4,
    lost_chance=0.28,
    earliness=1.9,
    slide_chance=0.15,
    new_spot_chance=0.75,
    inertia_chance=0.73,
)
_FIRST_SLOTS = 1 << 10
_PATCHES_A_PIECE = 32


def piece_shapes(stowage: Stowage) -> list[tuple[Size, ...]]:
    """The shapes of each item that go into some hold, in the order of nodes and items."""
    by_kind = ([box for boxes in nodes for box in boxes] for nodes in stowage.boxes)
    return [
        tuple(dict.fromkeys(shape for box in boxes for shape in box.shapes))
        for boxes in zip(*by_kind, strict=True)
    ]


def build_bay(stowage: Stowage, shapes: list[tuple[Size, ...]], seed: int) -> Bay:
    boxes = [box for boxes in stowage.boxes[0] for box in boxes]
    count, owned = len(boxes), np.array([len(items) for items in stowage.items])
    holds, sizes = table(layout.Size, len(stowage.holds)), table(layout.Size, (count, 6))
    as_array(holds)[:] = stowage.holds
    as_array(sizes)[:] = [[*own, *[(0, 0, 0)] * (6 - len(own))] for own in shapes]
    ends = owned.cumsum()
    random = np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64)
    return Bay(
        rules=_rules(stowage),
        habits=_FLOOR_HABITS if stowage.flat else _HOLD_HABITS,
        holds=holds,
        owners=table(layout.Owner, len(ends), first=ends - owned, end=ends, volume=stowage.volumes),
        pieces=table(
            layout.Piece,
            count,
            shapes=[len(own) for own in shapes],
            volume=[box.volume for box in boxes],
            fragile=[box.fragile for box in boxes],
            narrowest=[min((width for _, width, _ in own), default=0) for own in shapes],
            lowest=[min((height for *_, height in own), default=0) for own in shapes],
        ),
        sizes=sizes,
        control=record(layout.Control, seed=random),
        unloading=np.zeros(len(ends), np.int64),
        entries=table(layout.Entry, _FIRST_SLOTS),
        spots=np.zeros((_FIRST_SLOTS, 5), np.int32),
        order=np.zeros(count, np.int64),
        trial=np.zeros(count, np.int64),
        narrowest=np.zeros(count, np.int64),
        change=record(layout.Change),
        taste=record(layout.Taste),
        choice=record(layout.Choice),
        blocks=table(layout.Block, count),
        patches=table(
            Patch, _PATCHES_A_PIECE * count if stowage.rules.stability == "gravity" else 0
        ),
        ledges=table(layout.Ledge, 2 * count + 4),
        carriers=table(Patch, count),
        span=record(Patch),
        obstacles=table(layout.Obstacle, count),
        lane=np.zeros(count, np.int64),
        stops=np.zeros(4 * count + 5, np.int64),
        sides=np.zeros(4 * count + 4, np.int64),
        tried=np.zeros((3, 256), np.int64),
    )


def _rules(stowage: Stowage) -> Rules:
    rules = stowage.rules
    return Rules(
        flat=stowage.flat,
        ordered=rules.lifo != "none",
        strict=rules.lifo == "strict",
        contact=rules.lifo == "contact",
        support=float(rules.support) if rules.stability == "area" else 0.0,
        gravity=rules.stability == "gravity",
    )
