"""A planner's tables: the stops that are read, and the schedule that is written."""
