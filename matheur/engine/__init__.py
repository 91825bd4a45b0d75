"""Runs any method on any problem: lanes, the run from start to end, progress and the cluster."""
