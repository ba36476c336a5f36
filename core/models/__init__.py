"""Immutable, validated models: a small Model, the abilities that some have, and the kinds."""
