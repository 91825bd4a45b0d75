"""The parts of the Pyomo front end, which `from_pyomo` puts together."""
