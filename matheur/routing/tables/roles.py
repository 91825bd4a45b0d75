"""The parts that the columns of the tables of stops, vehicles and roads may play, and the headers that name them."""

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
CAPACITY = Role(
    "capacity",
    Kind.NUMBERS,
    "vehicle capacity",
    "payload, max load, maximum load",
    f"{_VEHICLE} max load weight",
    "[ck]apa[cz]|nutzlast",
)
_MAX_DURATION = Role(
    "max_duration",
    Kind.TIMES,
    "",
    "maximum duration, shift length, shift duration, duration limit, max shift, max route time, max hours",
    f"route tour trip shift working driving max maximum {_VEHICLE}",
    r"\bmax.*(stunden|zeit|heures|duree|horas|uren)|arbeitszeit",
)
SPEED = Role(
    "speed", Kind.NUMBERS, "", "velocity", f"average avg mean travel driving {_VEHICLE}", "geschwind|vitesse|veloc"
)
SETTINGS = (  # of equal vehicles, given in the table of stops
    CAPACITY,
    Role(
        "vehicles",
        Kind.NUMBERS,
        "",
        "trucks, vans, lorries, fleet size, vehicle count",
        "number num no n max maximum available",
    ),
    _MAX_DURATION,
    SPEED,
)
# Few tables have these, and each changes the problem, so only headers that are plainly about them count.
RARE = (
    Role("pickup", Kind.NUMBERS, "pick up, backhaul", "", "quantity qty amount load weight total", "collect"),
    Role("prize", Kind.NUMBERS, fillers=_STOP, hints="reward|skip|penalty"),
    Role("release", Kind.TIMES, "release time, release date, released", "", "time date depot", "goods ready"),
    Role(
        "allowed_vehicles",
        Kind.TEXT,
        "allowed types, allowed vehicle types, allowed vehicle, allowed trucks, required vehicle, vehicle type, "
        "truck type, allowed",
        hints="vehic|truck|fahrzeug|voertuig",
    ),
)
DELIVERY = Role("demand", Kind.NUMBERS, "delivery, deliver, linehaul, drop, drop off")  # only beside pickups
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
        "menge|gewicht|bedarf|poids|peso|[qc]u?anti|aantal|demand|volum|palet|colis",
    ),
    Role(
        "service",
        Kind.TIMES,
        "service time, service minutes",
        "duration, stop time, dwell, unload, unloading, loading, handling, drop time, time on site, visit length",
        f"time duration visit {_STOP}",
        "servi|dauer|dur[ea]|entlade",
    ),
    Role(
        "opens",
        Kind.TIMES,
        "open, earliest, ready, ready time, window start, tw start",
        "opening, earliest start, from, start, begin, not before, after, available from, open from, ready by, early",
        _WINDOW,
        r"\b(von|ab|fruh\w+|debut|desde|vanaf)\b",
    ),
    Role(
        "closes",
        Kind.TIMES,
        "close, latest, due, due time, due date, window end, tw end",
        "closing, latest start, to, until, till, end, deadline, by, not after, before, available until, open until, "
        "due by, late",
        _WINDOW,
        r"\b(bis|spat\w+|fin|hasta|tot)\b",
    ),
    Role(
        "window",
        Kind.RANGES,
        "",
        "slot, timeslot, timewindow, opening, open, hours, time, when, tw, receiving, business",
        _WINDOW,
        "fenster|venster|creneau|horari|ventana",
    ),
    *SETTINGS,
    *RARE,
)
_PER = "per unit variable running"
FLEET_ROLES = (
    Role(
        "vehicle", Kind.NAMES, "name, type, vehicle type", "truck, van, lorry, id, plate, model", f"{NAMING} {_VEHICLE}"
    ),
    Role(
        "count",
        Kind.NUMBERS,
        "vehicles, number of vehicles",
        "number, available, quantity, qty, how many, num, trucks, vans, fleet size",
        f"number num no max maximum {_VEHICLE} vehicles",
        "^(anzahl|aantal|nombre|cantidad)$",
    ),
    # "Available" comes last, so that above numbers the count takes it.
    Role(
        "in_service",
        Kind.FLAGS,
        "",
        "active, enabled, in use, operational, availability, available",
        "is today",
        "verfug|aktiv|dispon",
    ),
    CAPACITY,
    Role("start_depot", Kind.TEXT, "start, depot", "home, base, from, origin, starts at", "depot location start"),
    Role("end_depot", Kind.TEXT, "end", "to, finish, destination, ends at, returns to, return", "depot location end"),
    Role("open_end", Kind.FLAGS, "open, open route"),
    Role("fixed_cost", Kind.NUMBERS, "fixed", "cost per day, daily cost, day rate, vehicle cost", f"{_VEHICLE} cost"),
    Role(
        "distance_cost",
        Kind.NUMBERS,
        "cost per km, cost per kilometre, cost per kilometer, cost per mile, cost per distance, unit distance cost",
        "per km, per mile, km cost, mile cost, km rate",
        f"{_PER} cost rate price eur usd gbp",
    ),
    Role(
        "time_cost",
        Kind.NUMBERS,
        "cost per hour, cost per minute, cost per min, cost per time, duration cost, unit duration cost",
        "per hour, per minute, hour cost, h cost, hourly cost, hourly rate, wage",
        f"{_PER} cost rate price driver eur usd gbp",
    ),
    Role(
        "shift_start", Kind.TIMES, "start time", "opens, earliest, begin, start, from, tw early", "shift time available"
    ),
    Role(
        "shift_end", Kind.TIMES, "end time", "closes, latest, finish, end, to, until, tw late", "shift time available"
    ),
    Role("shift", Kind.RANGES, "", "hours, window, availability", "working shift time"),
    _MAX_DURATION,
    Role(
        "max_distance",
        Kind.NUMBERS,
        "maximum distance, max km, max miles",
        "range, distance limit",
        f"route max maximum {_VEHICLE}",
    ),
    Role(
        "allowed",
        Kind.TEXT,
        "allowed stops, allowed customers, allowed clients, permitted stops, may serve, can serve, serves",
        "stops, customers",
    ),
    Role("reloads", Kind.TEXT, "reload, reload at, reload depot, reload depots, may reload, can reload", "reloading"),
    Role("max_reloads", Kind.NUMBERS, "maximum reloads", "reload limit"),
    Role("max_trips", Kind.NUMBERS, "maximum trips", "trips"),
    Role("reload_time", Kind.TIMES, "reloading time, reload duration"),
    SPEED,
)
ROAD_ROLES = (
    Role("origin", Kind.TEXT, "from", "source, start", f"{NAMING} {_STOP}"),
    Role("destination", Kind.TEXT, "to", "target, end, dest", f"{NAMING} {_STOP}"),
    Role("road_distance", Kind.NUMBERS, "distance", "km, miles, metres, meters, length, dist", "road driving travel"),
    Role(
        "travel_time",
        Kind.TIMES,
        "time, duration",
        "minutes, min, seconds, sec, hours",
        "road driving drive travel time",
    ),
)
# What a workbook's sheets are called.
FLEET_SHEET = Role("the fleet", Kind.NUMBERS, "fleet, vehicle, truck, van, lorry", "", "type types our list")
DISTANCE_SHEET = Role(
    "distances", Kind.NUMBERS, "distance, matrix, road, km, miles, mileage", "", "travel road driving matrix od"
)
TIME_SHEET = Role("travel times", Kind.NUMBERS, "time, duration, minutes", "", "travel road driving drive matrix time")
DEPOT_SHEET = Role("depots", Kind.NUMBERS, "depot, warehouse, hub, lager, entrepot, almacen, almacenes")
_OF_A_DEPOT = ("x", "y", "lat", "lon", "opens", "closes", "window", "service", "vehicles")
DEPOT_ROLES = (
    Role("name", Kind.NAMES, "depot, warehouse", NAME.synonyms, NAMING),
    *(role for role in ROLES if role.name in _OF_A_DEPOT),
)
