"""Long-run quantities: the growth rate of the infected classes, and averages over time."""
