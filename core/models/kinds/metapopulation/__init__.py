"""Patches with their own growth, joined by dispersal."""
