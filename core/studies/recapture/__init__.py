"""Survival from the encounter histories of marked animals, by the Cormack–Jolly–Seber model."""
