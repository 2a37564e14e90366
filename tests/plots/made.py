"""Instances and answers that are small enough to follow by hand."""

from html.parser import HTMLParser

import vrpopt
from vrpopt import Customer, Depot, Hold, Instance, Item, Placement, Progress, Route, VehicleType

# Round a 30 by 40 rectangle. A B C leaves at 08:00, is at A from 08:30 to 08:40, reaches B at
# 09:20, waits until 10:00, leaves at 10:05, passes C at 10:35 and is back at 11:15.
SHOP = Instance(
    Depot("D", 0, 0, time_window=(480, 1020)),
    [
        Customer("A", 30, 0, delivery=5, pickup=1, service_time=10, time_window=(480, 510)),
        Customer("B", 30, 40, delivery=3, service_time=5, time_window=(600, 660)),
        Customer("C", 0, 40, pickup=4),
    ],
    [VehicleType("van", capacity=10)],
    name="shop",
    clock=True,
)
ROUND = [["A", "B", "C"]]

ODD_IDS = [
    "</style><script>alert(1)</script>",
    r"$\nonsense{$",
    "_first",
    "=1+1",
    "007",
    "東京",
    'a"b,c\n--\x00>',
    "x" * 500,
]


def named(ids, **options):
    coordinates = [(at, at * at % 7) for at in range(len(ids) + 1)]
    return Instance.from_arrays(
        coordinates=coordinates,
        ids=["<depot>", *ids],
        deliveries=[0, *[1] * len(ids)],
        time_windows=[(0, 1e6)] * (len(ids) + 1),
        **{"capacity": None if "vehicle_types" in options else 1e4} | options,
    )


def loaded(boxes, hold=(10, 10, 10), *, collected=False, fragile=(), **rules):
    """A customer for each (corner, size), numbered from 1, on one route in that order."""
    weight = {"pickup" if collected else "delivery": 1}
    customers = [
        Customer(at, at, 0, items=[Item(*size, fragile=at in fragile)], **weight)
        for at, (_, size) in enumerate(boxes, start=1)
    ]
    placements = [
        Placement(
            customer=at,
            item=0,
            **dict(zip("xyz", corner, strict=False)),
            **dict(zip(("length", "width", "height"), size, strict=False)),
        )
        for at, (corner, size) in enumerate(boxes, start=1)
    ]
    van = VehicleType(capacity=1e4, hold=Hold(*hold))
    instance = Instance(Depot(0, 0, 0), customers, [van], loading=rules)
    return instance, [Route(range(1, len(boxes) + 1), placements=placements)]


def result_of(instance, plan, **changes):
    """What a solve might return, without the cost of one. Its bound is 90% of the cost."""
    report = vrpopt.check(instance, plan) if plan else None
    cost = report.cost if plan else None
    history = (
        (Progress(0.5, "ga", cost + 10, None, 1), Progress(1, "milp", cost, 0.8 * cost, 1))
        if plan
        else ()
    )
    fields = {
        "instance": instance.name,
        "method": "auto",
        "status": "feasible" if plan else "infeasible",
        "objective": cost,
        "lower_bound": 0.9 * cost if plan else None,
        "vehicles_lower_bound": None,
        "seconds": 2.0,
        "stop_reason": "time" if plan else "proved",
        "message": None if plan else "too few vehicles",
        "seed": 0,
        "start": vrpopt.Start(source="none", objective=None, outcome="none"),
        "routes": report.routes if plan else (),
        "history": history,
    }
    return vrpopt.Result(**fields | changes)


class Markup(HTMLParser):
    """HTML as a browser takes it: its elements, its words and the rows of its tables."""

    def __init__(self, text):
        super().__init__()
        self.elements, self.texts, self.rows, self._in_cell = [], [], [], False
        self.feed(text)

    @property
    def words(self):
        return " ".join(" ".join(self.texts).split())

    def all(self, name):
        return [attributes for tag, attributes in self.elements if tag == name]

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.texts.append(data)
        if self._in_cell:
            self.rows[-1][-1] += data


def drawn(ax, label):
    """The artists that carry this label."""
    return [artist for artist in ax.get_children() if artist.get_label() == label]


def points(ax, label):
    (line,) = drawn(ax, label)
    return line.get_xydata().tolist()


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]
