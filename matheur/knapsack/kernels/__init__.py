"""The compiled knapsack search."""
