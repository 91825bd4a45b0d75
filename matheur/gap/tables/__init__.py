"""Tables of assignment: a row for each task and agent, or a workbook with one matrix on each sheet."""
