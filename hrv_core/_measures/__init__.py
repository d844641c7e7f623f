"""Tolerances, kernels, the measures and the sweep."""
