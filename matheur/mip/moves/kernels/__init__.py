"""The compiled loops of the neighbourhoods."""
