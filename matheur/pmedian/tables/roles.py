"""The parts that the columns of a p-median table may play, and the headers that name them."""

from matheur.files.tables import Kind, Role
from matheur.files.tables.columns import COORDINATES
from matheur.files.tables.roles import NAMING

NAME = Role("name", Kind.NAMES, "site, customer, id", "label, place, location, town, city, village, node", NAMING)
CUSTOMER = Role("customer", Kind.TEXT, "", "origin, from, client, source, demand point, from node, from zone", NAMING)
SITE = Role(
    "site",
    Kind.TEXT,
    "",
    "destination, to, facility, depot, warehouse, candidate, target, store, dc, plant, to node, to zone",
    f"{NAMING} site",
)
COST = Role(
    "cost",
    Kind.NUMBERS,
    "distance",
    "value, dist, time, duration, length, minutes, km, miles",
    "travel driving drive road transport transportation shipping total unit",
)
DEMAND = Role(
    "demand",
    Kind.NUMBERS,
    "weight, demands",
    "population, pop, inhabitants, residents, households, people, patients, pupils, students, orders, quantity, qty, "
    "volume, load, tonnes",
    "total customer annual yearly monthly weekly daily number no num",
)
RULES = (
    Role("must_open", Kind.FLAGS, "", "must be open, forced open, fixed open, mandatory", "site"),
    Role("forbidden", Kind.FLAGS, "", "excluded, prohibited, banned, not allowed", "site"),
)
PLACES, PAIRS = (NAME, *COORDINATES, DEMAND, *RULES), (CUSTOMER, SITE, COST, DEMAND, *RULES)
ROLES = (*PLACES, CUSTOMER, SITE, COST)
PAIR = ("customer", "site", "cost")
