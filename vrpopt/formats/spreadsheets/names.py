"""The usual names of columns and sheets, and the units that a name may state."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

Role = Literal["customers", "fleet", "items", "distances", "durations"]
Dimension = Literal["amount", "size", "distance", "time"]

# Each field's names, without case, spaces or punctuation. Those before a bar are preferred to
# those after it; two columns with names of the same rank are ambiguous.
CUSTOMERS = {
    "id": "id | orderid orderno ordernumber | stopid stopno jobid | customerid customerno "
    "customernumber custno custid clientid | nodeid locationid siteid | order | stop | node "
    "| customer client | no nr number | code ref reference | name | customername | location site",
    "latitude": "latitude lat | gpslat gpslatitude customerlat customerlatitude",
    "longitude": "longitude lon lng long | gpslon gpslng gpslongitude customerlon customerlng "
    "customerlongitude",
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "delivery": "delivery deliveries demand demands | deliveryquantity deliveryqty deliveryweight "
    "deliveryamount | quantity qty load weight volume size units pallets crates cases boxes "
    "parcels packages kg orderquantity orderweight | amount",
    "pickup": "pickup pickups | pickupquantity pickupqty pickupweight pickupamount "
    "| collect collection returns backhaul",
    "service_time": "servicetime serviceduration | service | stoptime unloadingtime unloadtime "
    "dwelltime handlingtime | duration",
    "opens": "opens open opening openingtime opentime earliest earliesttime earliestarrival ready "
    "readytime windowstart windowopen windowopens windowfrom timewindowstart twstart twopen "
    "twearly twfrom | timefrom deliverfrom deliveryfrom notbefore | start starttime from early",
    "closes": "closes close closing closingtime closetime latest latesttime latestarrival due "
    "duetime windowend windowclose windowcloses windowto timewindowend twend twclose twlate twto "
    "| deadline timeto deliverby deliverto deliveryto notafter | end endtime to until late "
    "| duedate",
    "time_window": "timewindow window tw deliverywindow | timeslot slot openinghours",
    "depot": "isdepot depot",
}
FLEET = {
    "vehicle_type": "id vehicleid | vehicle van truck | name vehiclename | vehicletype typeid "
    "| type kind model",
    "capacity": "capacity cap | payload maxload maxweight loadcapacity weightcapacity "
    "vehiclecapacity",
    "count": "count available numavailable vehicles numvehicles numberofvehicles "
    "| quantity qty | number",
    "fixed_cost": "fixedcost fixedcosts | fixed costperday dailycost daycost costperroute",
    "distance_cost": "distancecost unitdistancecost variablecost costperdistance costperkm costkm "
    "kmcost perkm costpermile costmile permile",
    "time_cost": "timecost unitdurationcost durationcost costperhour costhour costh perhour "
    "hourlycost hourlyrate costperminute costpermin costmin",
    "max_distance": "maxdistance maximumdistance range maxkm maxmiles",
    "max_duration": "maxduration maximumduration maxtime maxhours maxminutes shiftlength "
    "shiftduration shifthours",
    "max_stops": "maxstops maximumstops maxcustomers maxorders",
    "hold_length": "holdlength cargolength | length",
    "hold_width": "holdwidth cargowidth | width",
    "hold_height": "holdheight cargoheight | height",
}
# Liu and Shen's fixed costs, at their three levels.
COST_LEVELS = {"cost_a": "costa", "cost_b": "costb", "cost_c": "costc"}
ITEMS = {
    "customer": "orderid orderno ordernumber | stopid stopno jobid | customerid customerno "
    "customernumber custno custid clientid | customer client | order | stop | id",
    "length": "length itemlength len l",
    "width": "width itemwidth w",
    "height": "height itemheight h",
    "quantity": "quantity qty count pieces | number",
    "weight": "weight itemweight unitweight mass kg",
    "fragile": "fragile isfragile fragility",
    "orientations": "orientations orientation",
}
LEGS = {
    "from": "from fromid origin originid source",
    "to": "to toid destination destinationid target",
    "distances": "distance distances dist length km kilometres kilometers miles metres meters",
    "durations": "duration durations time traveltime drivetime drivingtime minutes seconds hours",
}
FIELDS = [*CUSTOMERS, *FLEET, *ITEMS, *LEGS]

SHEETS: dict[Role, str] = {
    "customers": "customers customer orders stops clients locations deliveries jobs nodes",
    "fleet": "fleet vehicles vehicle vehicletypes trucks vans",
    "items": "items item boxes parcels packages",
    "distances": "distances distance distancematrix matrix",
    "durations": "durations duration durationmatrix times traveltimes timematrix",
}

DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(["delivery", "pickup", "capacity", "weight"], "amount"),
    **dict.fromkeys(["length", "width", "height"], "size"),
    **dict.fromkeys(["hold_length", "hold_width", "hold_height"], "size"),
    **dict.fromkeys(["distances", "max_distance", "distance_cost"], "distance"),
    **dict.fromkeys(["opens", "closes", "time_window", "service_time"], "time"),
    **dict.fromkeys(["durations", "max_duration", "time_cost"], "time"),
}
MINUTES_IN = {"seconds": 1 / 60, "minutes": 1, "hours": 60}

_METRES = "m metre metres meter meters"
_UNITS: dict[Dimension, list[str]] = {
    "amount": [
        "kg kgs kilograms",
        "tonnes t tonne tons",
        "lb lbs pounds",
        "g grams",
        "litres l liters",
        "m3 cbm",
        "pallets",
        "crates",
    ],
    "size": ["mm", "cm", "dm", _METRES, "inches in inch", "feet ft"],
    "distance": ["km kilometres kilometers", _METRES, "miles mi mile"],
    "time": ["seconds s sec secs second", "minutes min mins minute", "hours h hr hrs hour hourly"],
}
_SPELLINGS = {
    dimension: {word: unit.split()[0] for unit in units for word in unit.split()}
    for dimension, units in _UNITS.items()
}
_UNIT_WORDS = {"deg", "degrees", "eur", "usd", "gbp"}.union(*_SPELLINGS.values())
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")


class Meaning(NamedTuple):
    rank: int
    field: str


@lru_cache(maxsize=1024)  # the search for a header meets the same cells many times
def words(text: str) -> tuple[str, ...]:
    """A name's words in lower case: those of "readyTime_min" are ready, time and min."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def key(text: str) -> str:
    return "".join(words(text))


def vocabulary(fields: Mapping[str, str]) -> dict[str, Meaning]:
    return {
        name: Meaning(rank, field)
        for field, names in fields.items()
        for rank, peers in enumerate(names.split("|"))
        for name in peers.split()
    }


def meaning(heading: str, known: Mapping[str, Meaning]) -> Meaning | None:
    """What a heading stands for, with or without a remark in brackets or a unit at its end."""
    bare = list(words(_BRACKETS.sub(" ", heading[:200])))
    names = [key(heading), "".join(bare)]
    while len(bare) > 1 and bare.pop() in _UNIT_WORDS:
        names.append("".join(bare))
    return next((known[name] for name in names if name in known), None)


def unit(heading: str, field: str) -> str | None:
    """The unit that a heading states, if it is one that the field can have."""
    spellings = _SPELLINGS[DIMENSIONS[field]] if field in DIMENSIONS else {}
    stated = [spellings[word] for word in words(heading) if word in spellings]
    return stated[-1] if stated else None
