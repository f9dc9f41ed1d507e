# Written by `epiproof generate`. Do not edit: generating again replaces this file.
"""Numerical kernels, one module for each model."""
