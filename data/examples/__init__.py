"""The bundled models, as ordinary model files."""

from pathlib import Path

from ...core.errors import unknown

_FOLDER = Path(__file__).parent

EXAMPLES = {
    "loggerhead": "a sea turtle in decline, in seven stages",
    "chipmunk": "three age classes",
    "barn-owl": "four age classes, the last past breeding",
    "invasive-plant": "seeds, small and large plants",
    "loggerhead-stages": "the turtle from survival and stage durations",
    "shark": "a fished shark: twelve ages, by formulas",
    "mice": "two populations to compare: plain and mountain",
    "rotifers": "mean rates by population and copper level",
    "rotifer-clones": "mean rates by copper level and sediment layer",
    "gentian": "a simulated census of tagged plants",
    "plover": "thirty simulated counts, made with error",
    "warbler": "simulated encounter histories of ringed birds",
    "beetle": "flour beetles that eat their young, up to chaos",
    "herd": "two sexes, under a harvest of males",
    "annual-plant": "four seasons, with a seed bank",
    "soay-sheep": "an integral projection model, over body mass",
    "oenothera": "a kernel for a plant that flowers once",
    "noisy-growth": "a growth factor that varies from year to year",
    "rhino": "a small herd under poaching, for viability analysis",
    "fishery": "a logistic stock, fished by a quota or by a share",
    "seven-patches": "a metapopulation of sources and sinks",
    "island-chain": "a reintroduction, with stages in four patches",
    "malthus": "plants in space that only breed and die",
    "nurse-plants": "saplings sheltered by another species",
    "two-species": "trees and shrubs that compete and help",
    "stress-gradient": "seedlings that die more from left to right",
}


def example_text(name: str) -> str:
    """The model file of an example."""
    if name not in EXAMPLES:
        raise unknown("example", name, EXAMPLES)
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
