"""Tasks that each go to one agent, under the agents' capacities."""
