"""Values at points: exact or in intervals, to decide; in floating point, only to guide a search."""
