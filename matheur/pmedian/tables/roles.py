"""The parts that the columns of a p-median table may play, and the headers that name them."""

from dataclasses import replace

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
    "wohner|woner|habitant|abitant|bevolk|pobla|bedarf|nachfrage|menge|demand",
)
RULES = (
    Role("must_open", Kind.FLAGS, "", "must be open, forced open, fixed open, mandatory", "site"),
    Role("forbidden", Kind.FLAGS, "", "excluded, prohibited, banned, not allowed", "site"),
)
LOAD = Role("load", Kind.NUMBERS, "", "", "customer total")
CAPACITY = Role(
    "capacity",
    Kind.NUMBERS,
    "",
    "supply, max load, maximum load, max demand, max throughput",
    "site facility depot warehouse plant total max maximum storage annual yearly monthly weekly daily",
    "[ck]apa[cz]|max|limit|^(cap|seats|beds)$",
)
FIXED_COST = Role(
    "fixed_cost",
    Kind.NUMBERS,
    "opening cost, setup cost, set up cost",
    "open cost, cost to open, build cost, building cost, construction cost, fixed charge, opening fee, rent",
    "site facility depot warehouse plant total annual yearly monthly weekly daily per year annum month",
    r"[ck]ost|\bcout|price|\bfee|miete",
)
OF_A_SITE = (CAPACITY, FIXED_COST, *RULES)
PLACES, PAIRS = (NAME, *COORDINATES, DEMAND, LOAD, *OF_A_SITE), (CUSTOMER, SITE, COST, DEMAND, LOAD, *OF_A_SITE)
ROLES = (*PLACES, CUSTOMER, SITE, COST)
PAIR = ("customer", "site", "cost")

_KINDS_OF_SITE = (
    "facility, depot, warehouse, candidate, plant, dc, distribution centre, distribution center, hub, school, clinic, "
    "hospital"
)
SITE_SHEET = Role("site", Kind.TEXT, "", _KINDS_OF_SITE, "candidate potential possible list table data site")
# In a table of nothing but sites, a name is a site's, beds are its capacity, and a cost that of opening it.
SITE_ROLES = (
    Role("site", Kind.NAMES, "name, id", f"{_KINDS_OF_SITE}, store, {NAME.synonyms}", SITE.fillers),
    *(replace(axis, fillers=f"{axis.fillers} {_KINDS_OF_SITE.replace(',', '')}") for axis in COORDINATES),
    replace(CAPACITY, synonyms=f"{CAPACITY.synonyms}, cap, seats, beds, places, throughput"),
    replace(FIXED_COST, synonyms=f"{FIXED_COST.synonyms}, cost, price, fee"),
    *RULES,
)
SHEETS = (Role("distances", Kind.TEXT, "distance, matrix", "cost, travel time", "matrix table road"), SITE_SHEET)
