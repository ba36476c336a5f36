"""The settings of a RAMAS file that do not carry over, each as a warning."""

from collections.abc import Callable, Iterator
from shlex import quote

from ....core.errors import listed
from ....core.fields import as_entry
from ....core.report.notes import Note, warning
from ....core.report.words import counted
from ...formats.ramas import RamasFile
from .columns import crowding, density_types

_DENSITY = {"BH": "contest", "LO": "scramble", "BA": "contest", "LA": "scramble"}
_OF_A_PATCH = {
    "k_sd": "variation in K (its standard deviation)",
    "allee": "the Allee effect",
    "crowded_dispersal": "density-dependent dispersal",
    "threshold": "the local threshold",
}
_CHANGING = ("fecundity", "survival", "dispersal", "fecundity_sd", "survival_sd")


def left_out(file: RamasFile) -> list[Note]:
    found = [*_of_the_model(file), *_of_the_patches(file), *_of_the_stages(file)]
    return [warning("source", f"Not carried over from RAMAS: {text}.") for text in found]


def _is_set(text: str) -> bool:
    return as_entry(text) not in (0, "")


def _of_the_model(file: RamasFile) -> Iterator[str]:
    header, types = file.header, set(density_types(file))
    if header[38].lower().startswith("two"):
        yield (
            f"the mating system ({header[40].lower()}). Both sexes breed as the matrix says, "
            "however few mates there are"
        )
    if smooth := sorted({_DENSITY.get(one, one) for one in types - {"EX", "EA", "CE", "CA"}}):
        yield (
            f"density dependence of type {listed(smooth)}, with its Rmax. K is a ceiling "
            "instead, below which the matrix holds as it is"
        )
    if types - {"EX", "EA"} and header[32].lower() != "allstages" and not crowding(file):
        yield f"the basis of density dependence ({header[32]}). K is on the total of all stages"
    for number, (name, chance, effect) in ((1, (11, 12, 14)), (2, (18, 19, 21))):
        own = (patch[f"catastrophe_{number}"] for patch in file.patches)
        if header[effect] or any(map(_is_set, (header[chance], *own))):
            yield f"catastrophe {header[name] or number}. Add it with --catastrophe"
    if file.management:
        yield f"{counted(file.management, 'population management action')}. Add with --action"
    settings = {
        "variation in dispersal (its CV)": _is_set(header[28]),
        f"what happens below a local threshold ({header[29]})": header[29] != "count in total",
        "dispersal that depends on the target's K": header[31].lower() == "yes",
        "sampling error": _is_set(header[43]),
        "the first steps left out of the risk": _is_set(header[44]),
        "the explosion threshold": file.thresholds[1] > 0,
        "the multipliers of the stage matrices": (file.multipliers != 1).any(),
        "the advanced settings of stochasticity": _is_set(header[27].partition(",")[2]),
    }
    yield from (name for name, is_set in settings.items() if is_set)


def _of_the_patches(file: RamasFile) -> Iterator[str]:
    def named(test: Callable[[dict[str, str]], object]) -> str:
        return listed((patch["name"] for patch in file.patches if test(patch)), 3)

    for key, words in _OF_A_PATCH.items():
        if where := named(lambda patch, key=key: _is_set(patch[key])):
            yield f"{words} of {where}"
    if where := named(lambda patch: patch["counted"].upper() == "FALSE"):
        others = ",".join(one["name"] for one in file.patches if one["counted"].upper() != "FALSE")
        yield f"leaving {where} out of the totals. A PVA does that with --counted {quote(others)}"
    for key in _CHANGING:
        cells = (patch.get(key, "") for patch in file.patches)
        if files := sorted({cell for cell in cells if cell and isinstance(as_entry(cell), str)}):
            yield f"the changes over time in relative {key.replace('_', ' ')} ({listed(files, 3)})"


def _of_the_stages(file: RamasFile) -> Iterator[str]:
    if any(stage.weight != 1 for stage in file.stages):
        yield "the weights of the stages. Totals count individuals"
    if file.header[38].lower().startswith("two") and any(one.breeding != 1 for one in file.stages):
        yield "the share of each stage that breeds"
