"""The searches for the best selection. They work on the knapsack's Program."""
