"""A small model file of each kind, to start from."""

from pathlib import Path

TEMPLATES = {
    "matrix": "a projection matrix over named stages",
    "leslie": "age classes, with survival and fertility",
    "stages": "stages that each last some years",
    "life-table": "survivorship and births by age",
    "cohort": "females followed for life, with their eggs",
    "count": "one number, with births and deaths",
    "seasons": "a matrix for each season, in turn",
    "set": "matrices of several years, sites or treatments",
    "table": "rows of rates, and a template for their matrix",
    "census": "the fates of marked individuals",
    "recapture": "the encounter histories of marked animals",
    "ipm": "an integral projection model: rates by size",
    "collection": "matrices with different stages, to screen",
    "metapopulation": "patches joined by dispersal",
    "community": "plants in space, which act on their neighbours",
}
# Models of one count that courses know by name.
GROWTH_MODELS = {
    "exponential": "growth without limit: N changes by r N",
    "logistic": "growth up to a capacity K: N changes by r N (1 - N/K)",
    "ricker": "growth that can overshoot: N times exp(r (1 - N/K))",
}


def template_text(kind: str) -> str:
    return (Path(__file__).parent / f"{kind}.toml").read_text(encoding="utf-8")
