"""From a user's model to a Program and back, with one file for each modelling library."""
