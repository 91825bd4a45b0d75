"""The default method where sites have capacities."""
