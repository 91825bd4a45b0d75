"""Buys 900 units from three suppliers whose prices fall with the amount, by Pyomo's `Piecewise` as it comes."""

import pyomo.environ as pyo

import matheur

amounts = [0, 100, 300, 600]
bills = {"north": [0, 900, 2300, 3800], "south": [0, 700, 2100, 4200], "east": [0, 1100, 2300, 3500]}

model = pyo.ConcreteModel()
model.suppliers = pyo.Set(initialize=list(bills))
model.bought = pyo.Var(model.suppliers, bounds=(0, amounts[-1]))
model.bill = pyo.Var(model.suppliers)
model.tariff = pyo.Piecewise(
    model.suppliers, model.bill, model.bought, pw_pts=amounts, f_rule=bills, pw_constr_type="EQ", warning_tol=-1.0
)
model.enough = pyo.Constraint(expr=sum(model.bought.values()) >= 900)
model.total = pyo.Objective(expr=sum(model.bill.values()))

result = matheur.solve(model, time_limit=60, duals=True)
for supplier in model.suppliers:
    print(f"{supplier:<6} {model.bought[supplier].value:5.0f} units for {model.bill[supplier].value:5.0f}")
print(
    f"{result.status} at {result.objective:.0f}; on these steps of the tariffs, a unit costs {result.duals['enough']:g}"
)
