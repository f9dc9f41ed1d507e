"""Exact arguments that hold at every point of a domain."""
