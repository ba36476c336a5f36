"""What the name of one of several matrices says that it is."""

import re
import unicodedata
from typing import NamedTuple, Self

_PARTS = {
    "survival": "u t p s survival surv transition transitions growth supervivencia sobrevivencia "
    "survie uberleben transicion transicao",
    "fertility": "f r fertility fertilities fecundity fecundities fec fert reproduction fecundidad "
    "fertilidad fecundidade fertilidade fecondite fertilite fertilitat fekunditat",
    "clonal": "c clonal clonality vegetative",
    "whole": "a projection whole full",
}
_PART_OF = {word: part for part, words in _PARTS.items() for word in words.split()}
_SPREADS = {
    "sd": r"sds?|stds?|st ?devs?|std devs?|standard deviations?|desviacion \w+|desvio padrao"
    r"|ecarts? types?|standardabweichung|sigma|^de$|^dp$",
    "se": r"ses?|sem|std ?err(ors?)?|standard errors?|error (estandar|tipico)|erro padrao"
    r"|erreurs? types?|standardfehler",
    "variance": r"var|variances?|varianza|variancia|varianz",
    "cv": r"cv|coefficients? of variation",
}
_MEAN = re.compile(r"\b(means?|average|avg|estimates?|media|promedio|moyenne|mittelwert)\b")
_RESULT = re.compile(
    r"\b(sens|elas|elast|sensitivit\w+|elasticit\w+|sensibili\w+|elasticida\w+|elastizit\w+"
    r"|fundamental|eigen\w*|correlations?|covariances?|ci|lcl|ucl|confidence|differences?)\b"
)
_FILLER = re.compile(r"\b(mat|matrix|matrices|matriz|matrice|of|the|and|de|rates?|part)\b")


class MemberName(NamedTuple):
    """`stem` is what is left without the words for a part, a mean or a spread, so that those of
    one matrix share it. `is_letter` says that only a single letter names the part."""

    stem: str
    part: str
    spread: str
    is_mean: bool
    is_result: bool
    is_letter: bool

    @property
    def has_role(self) -> bool:
        return bool(self.part or self.spread or self.is_mean or self.is_result)

    @classmethod
    def of(cls, name: str) -> Self:
        text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", name.replace("σ²", "var"))
        text = text.replace("σ", "sigma")
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.casefold()))
        text = " ".join(re.findall(r"[^\W\d_]+|\d+", text))
        text = re.sub(r"\bmat(?=[ufcatpr]\b)|(?<=\b[ufcatpr])mat\b", " mat ", text)
        spread = next(
            (k for k, words in _SPREADS.items() if re.search(rf"\b({words})\b", text)), ""
        )
        rest = re.sub(rf"\b({_SPREADS[spread]})\b", "", text) if spread else text
        words = _FILLER.sub("", _MEAN.sub("", rest)).split()
        telling = sorted((word for word in words if word in _PART_OF), key=_weight)
        part = _PART_OF[telling[-1]] if telling else ""
        stem = " ".join(word for word in words if not part or _PART_OF.get(word) != part)
        is_letter = bool(telling) and len(telling[-1]) == 1 and not re.search(r"\bmat\b", text)
        is_result = bool(_RESULT.search(text))
        return cls(stem, part, spread, bool(_MEAN.search(text)), is_result, is_letter)


def _weight(word: str) -> tuple[bool, bool]:
    """A word tells more than a letter, and any letter more than the A of "U, site A"."""
    return len(word) > 1, word != "a"
