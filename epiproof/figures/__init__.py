"""Figures of a model. Each function draws into `ax`, or into a new figure without one, and returns the axes."""

from epiproof.figures.diagram import flow_diagram
from epiproof.figures.equilibria import bifurcation, elasticities
from epiproof.figures.simulated import histogram, paths
from epiproof.figures.thresholds import growth_rate, threshold

__all__ = ["bifurcation", "elasticities", "flow_diagram", "growth_rate", "histogram", "paths", "threshold"]
