"""The natural order of a factor's levels: low, medium, high; 5 mg before 10 mg."""

import re
from collections.abc import Sequence

_FIRST = ("control", "ctrl", "none", "no", "zero", "ambient")
# Words on one rung are parted by slashes.
_SCALES = (
    "very-low low/lo medium/med/mid/middle/moderate/intermediate high/hi very-high/extreme",
    "tiny/very-small small medium/mid/intermediate large/big very-large/extra-large/xlarge",
    "light/mild/weak medium/moderate/intermediate heavy/severe/strong",
    "bad/poor average/medium/normal/fair good",
    "early mid/middle late",
    "before/pre during after/post",
    "l m h",
)
_NUMBERED = r"(\D*?)((?:^-)?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(\D*)"


def level_ranks(levels: Sequence[str]) -> dict[str, int]:
    """Each level's place. A control comes first. Levels on no one scale keep their order."""
    words = {level: re.sub(r"[\s_]+", "-", level.strip().casefold()) for level in levels}
    graded = {level: word for level, word in words.items() if word not in _FIRST}
    rungs = _by_number(graded) or _by_word(graded)
    if rungs is None:
        return {level: k for k, level in enumerate(words)}
    ordered = sorted(words, key=lambda level: (level in rungs, rungs.get(level, 0)))
    return {level: k for k, level in enumerate(ordered)}


def _by_number(words: dict[str, str]) -> dict[str, float] | None:
    """Only with the same words around each, since 2 weeks is more than 10 days."""
    matches = {level: m for level, word in words.items() if (m := re.fullmatch(_NUMBERED, word))}
    around = {(m[1], m[3].rstrip("s")) for m in matches.values() if float(m[2]) or m[1] or m[3]}
    if len(matches) < len(words) or len(around) != 1:
        return None
    return {level: float(match[2]) for level, match in matches.items()}


def _by_word(words: dict[str, str]) -> dict[str, float] | None:
    for scale in _SCALES:
        rungs = {word: k for k, rung in enumerate(scale.split()) for word in rung.split("/")}
        if words and all(word in rungs for word in words.values()):
            return {level: rungs[word] for level, word in words.items()}
    return None


def in_level_order(treatments: Sequence[Sequence[str]]) -> list[int]:
    """The positions of treatments, each given by its level of every factor. Where no factor is out
    of its order, the treatments stay as they are."""
    factors = list(zip(*treatments, strict=True))
    ranks = [level_ranks(levels) for levels in factors]
    positions = list(range(len(treatments)))
    if all(
        list(own) == list(dict.fromkeys(levels)) for own, levels in zip(ranks, factors, strict=True)
    ):
        return positions
    return sorted(
        positions, key=lambda k: [own[f[k]] for own, f in zip(ranks, factors, strict=True)]
    )
