"""The parts that the columns of a table of stops may play, and the headers that name them."""

from matheur.files.tables import Kind, Role
from matheur.files.tables.columns import COORDINATES
from matheur.files.tables.roles import NAMING

_STOP = "customer client stop order"
_WINDOW = f"time date window tw arrival arrive delivery visit service hour hours {_STOP}"
_VEHICLE = "vehicle truck van lorry fleet"

NAME = Role(
    "name",
    Kind.NAMES,
    "customer, label",
    "client, stop, location, place, site, store, shop, id, node, address, town, city, order, code, company, recipient, "
    "destination, cust",
    f"{NAMING} {_STOP}",
)
FLEET = (
    Role(
        "capacity", Kind.NUMBERS, "vehicle capacity", "payload, max load, maximum load", f"{_VEHICLE} max load weight"
    ),
    Role(
        "vehicles",
        Kind.NUMBERS,
        "",
        "trucks, vans, lorries, fleet size, vehicle count",
        "number num no n max maximum available",
    ),
    Role(
        "max_duration",
        Kind.TIMES,
        "",
        "maximum duration, shift length, shift duration, duration limit, max shift, max route time, max hours",
        f"route tour trip shift working driving max maximum {_VEHICLE}",
    ),
    Role("speed", Kind.NUMBERS, "", "velocity", f"average avg mean travel driving {_VEHICLE}"),
)
ROLES = (
    NAME,
    *COORDINATES,
    Role("depot", Kind.FLAGS, "", "is depot"),
    Role("type", Kind.TEXT, "", "kind, category, role", f"node location site point place {_STOP}"),
    Role(
        "demand",
        Kind.NUMBERS,
        "quantity",
        "weight, load, qty, volume, amount, size, pallets, parcels, packages, boxes, cases, units, kg, tonnes, "
        "mass, cartons, litres, liters, m3",
        f"total delivery delivered ordered daily weekly gross net number no num {_STOP}",
    ),
    Role(
        "service",
        Kind.TIMES,
        "service time, service minutes",
        "duration, stop time, dwell, unload, unloading, loading, handling, drop time, time on site, visit length",
        f"time duration visit {_STOP}",
    ),
    Role(
        "opens",
        Kind.TIMES,
        "open, earliest, ready, ready time, window start, tw start",
        "opening, earliest start, from, start, begin, not before, after, available from, open from, ready by, early",
        _WINDOW,
    ),
    Role(
        "closes",
        Kind.TIMES,
        "close, latest, due, due time, due date, window end, tw end",
        "closing, latest start, to, until, till, end, deadline, by, not after, before, available until, open until, "
        "due by, late",
        _WINDOW,
    ),
    Role(
        "window",
        Kind.RANGES,
        "",
        "slot, timeslot, timewindow, opening, open, hours, time, when, tw, receiving, business",
        _WINDOW,
    ),
    *FLEET,
)
ROADS = Role(
    "distances, which are read from coordinates alone", Kind.NUMBERS, "distance, matrix", "time", "travel road matrix"
)
