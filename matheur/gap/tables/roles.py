"""The parts that the columns and sheets of an assignment table may play, and the headers that name them."""

from matheur.files.tables import Kind, Role
from matheur.files.tables.roles import NAMING

TASK = Role("task", Kind.TEXT, "job, order", "item, activity, customer, product, project, work order", NAMING)
AGENT = Role(
    "agent",
    Kind.TEXT,
    "machine, worker",
    "employee, person, staff, resource, server, team, supplier, plant, technician, driver, operator, vehicle",
    NAMING,
)
COST = Role("cost", Kind.NUMBERS, "costs", "price, expense", "total assignment matrix")
PROFIT = Role("profit", Kind.NUMBERS, "", "revenue, benefit, gain, margin, score", "total assignment matrix")
USE = Role(
    "use",
    Kind.NUMBERS,
    "usage, resource use, hours, size, weight",
    "time, duration, minutes, load, workload, effort, consumption, requirement, demand, capacity used",
    "required needed used processing resource work matrix",
)
CAPACITY = Role(
    "capacity",
    Kind.NUMBERS,
    "",
    "limit, available, availability, budget, max hours",
    "agent machine worker max maximum total hours time resource",
)
ALLOWED = Role("allowed", Kind.FLAGS, "", "permitted, eligible, feasible, qualified, compatible", "is")
ROLES = (TASK, AGENT, COST, PROFIT, USE, CAPACITY, ALLOWED)
