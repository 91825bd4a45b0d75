"""Commits three power plants for a day in PyPSA, and prints the hourly prices. It needs `pip install pypsa`."""

import numpy as np
import pypsa

import matheur

network = pypsa.Network()
network.set_snapshots(range(24))
network.add("Carrier", "AC")
network.add("Bus", "town")
network.add("Load", "demand", bus="town", p_set=600 - 350 * np.cos(np.arange(24) * np.pi / 12))
network.add(
    "Generator",
    ["coal", "gas", "peaker"],
    bus="town",
    committable=True,
    p_nom=[500, 350, 200],
    p_min_pu=[0.4, 0.3, 0.1],
    marginal_cost=[25, 55, 120],
    start_up_cost=[9000, 2500, 300],
    min_up_time=[8, 4, 1],
    up_time_before=0,
)

result = matheur.solve(network.optimize.create_model(include_objective_constant=False), time_limit=60, duals=True)
network.optimize.assign_solution()
network.optimize.assign_duals()
network.optimize.post_processing()

print(f"{result.status}, at a cost of {result.objective:,.0f}")
print(network.generators_t.p.assign(price=network.buses_t.marginal_price["town"]).round(1))
