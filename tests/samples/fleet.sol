Route #1:
Route #2:
Route #3: 1 0 2
Cost 26
