"""The compiled loops of the routing searches."""
