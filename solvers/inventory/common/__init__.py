"""The multiple-choice knapsack that both algorithms solve."""
