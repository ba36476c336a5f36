"""Stochastic simulation: viability, stochastic growth and spatial communities."""
