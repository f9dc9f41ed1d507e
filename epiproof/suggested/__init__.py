"""Suggested functions as a file of claims, as JSON and for the terminal."""
