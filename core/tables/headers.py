"""The headers that courses and papers use, in English, Spanish, Portuguese, French and German."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..errors import InputError
from ..report.durations import unit_named
from .conditions import plain


def _words(text: str) -> tuple[str, ...]:
    """Each as `plain` reduces it, with its accents and without."""
    forms = (unicodedata.normalize(form, word) for word in text.split() for form in ("NFC", "NFD"))
    return tuple(dict.fromkeys(map(plain, forms)))


_CELL_COLUMN = re.compile(r"a[_.\[]?(?:(\d)(\d)|(\d+)[_.,](\d+))\]?", re.I)
_MOST_AGES = 500
_SURVIVAL = "supervivencia sobrevivencia sobrevivência survie überleben überlebensrate"
_FERTILITY = (
    "maternity fecundidad fertilidad fecundidade fertilidade fécondité fertilité fekundität "
    "fertilität fruchtbarkeit natalidad natalidade natalité geburtenrate reproduction reproducción "
    "reprodução reproduktion fecund fec fert fertility_rate birth_rate"
)
_OFFSPRING = "crías hijos filhotes descendants naissances nachkommen geburten huevos ovos œufs eier"
DATE_HEADERS = _words("date fecha datum")
TIME_HEADERS = _words(
    "year time date census day week month t yr jahr año année fecha datum tiempo tempo temps zeit "
    "censo día jour semana semaine woche mês mois monat"
)
COUNT_HEADERS = _words(
    "count population abundance population_size counts estimate n total size number nt "
    "individuals pop "
    "conteo recuento contagem effectif effectifs anzahl bestand abundancia abundância abondance "
    "abundanz población população individuos indivíduos individus individuen número nombre"
)
# Earlier wins.
ROLES = {
    "age": _words(
        "age x x_age age_x age_class ages age_interval age_group âge edad idade alter "
        "clase_de_edad classe_de_idade "
        "classe_etária classe_d'âge altersklasse"
    ),
    "lx": _words("lx survivorship survivorship_lx"),
    "alive": _words(
        "nx alive number_surviving sx ax survivors number_alive n count number s vivos "
        "supervivientes sobrevivientes sobreviventes survivants vivants effectif "
        "überlebende anzahl individuos indivíduos individus individuen número"
    ),
    "mx": _words(f"mx bx fecundity fertility {_FERTILITY} fx births offspring m b {_OFFSPRING} f"),
    "stage": _words(
        "stage stage_t class stages stage_class name stage_name estadio estado etapa clase estágio "
        "estádio fase classe stade stadium klasse"
    ),
    "survival": _words(
        f"survival px npx gx annual_survival annual_survivorship survival_rate surv {_SURVIVAL} "
        "proportion_surviving survival_probability tasa_de_supervivencia taxa_de_sobrevivência "
        "taux_de_survie überlebenswahrscheinlichkeit p"
    ),
    "mortality": _words(
        "qx nqx mortality mortality_rate mortalidad mortalidade mortalité mortalität sterberate"
    ),
    "deaths": _words("dx ndx deaths number_dying dying died number_dead muertos décès"),
    # The columns of a demographer's table: time lived by those who die in a class, and by all.
    "ax": _words("nax ax"),
    "lived": _words("nlx person_years"),
    "death_rate": _words("nmx death_rate central_death_rate"),
    "asfr": _words("asfr nfx"),
    "lifespan": _words(
        "age_at_death death_age lifespan life_span longevity age_of_death days_lived years_lived "
        "edad_de_muerte âge_au_décès sterbealter"
    ),
    "female": _words("female female_id female_no mother hembra fêmea femelle weibchen"),
    "stasis": _words("stasis stay staying remain pi px p"),
    "growth": _words("growth grow growing gi gx g"),
    "duration": _words(
        "duration years stage_duration duration_years years_in_stage duración duração durée dauer d"
    ),
    "fertility": _words(
        f"fertility fecundity {_FERTILITY} mx fx fi offspring eggs seeds {_OFFSPRING} f"
    ),
    "time": TIME_HEADERS,
    "count": COUNT_HEADERS,
    "from": _words("from from_stage source origin stage de desde origen origem von"),
    "to": _words("to to_stage target destination fate next_stage hacia para vers destino nach"),
    "value": _words(
        "value rate mean estimate probability transition p a prob valor valeur wert tasa taxa taux"
    ),
    "fate": _words(
        "fate next_stage stage_next stage_t1 new_stage to to_stage next destino devenir schicksal"
    ),
    "offspring": _words(
        "offspring fertility fecundity young recruits births calves pups cubs chicks fledglings "
        f"daughters seedlings {_FERTILITY} {_OFFSPRING}"
    ),
    # What parents bear that is not yet a member of the population.
    "crop": _words(
        "fruits fruit pods pod seeds flowers capsules cones eggs frutos semillas graines"
    ),
    "frequency": _words("n count freq frequency number individuals counts número anzahl effectif"),
    "id": _words(
        "id tag plant individual plant_id individual_id tag_id ind indiv animal animal_id ring "
        "band tree tree_id genet mark planta individuo indivíduo individu individuum"
    ),
    "history": _words(
        "ch history capture_history encounter_history capture_histories encounter_histories "
        "histories detection_history hist eh enc_hist cap_hist historia histoire"
    ),
    "place": _words("plot site patch quadrat population transect colony bed subplot parcela sitio"),
    # Only the user can say that a column's places were censused apart, or which matrix is meant.
    "plot": (),
    "matrix": (),
    "size": _words("size"),
    "breeding": _words("breeding"),
    "size_next": _words("size_next next_size size_t1"),
    "name": _words("rate parameter name vital_rate symbol param tasa parámetro paramètre"),
    "mean": _words("mean estimate value est average avg mle media média moyenne mittelwert valor"),
    "sd": _words("sd standard_deviation stdev std_dev st_dev std process_sd temporal_sd"),
    "se": _words("se standard_error std_error stderr std_err sem"),
}
# In place of a column's name or of a word, this stops one from being guessed.
NO_COLUMN = "none"
# The roles of the columns that a kernel is fitted to.
KERNEL_ROLES = ("size", "size_next", "survival", "breeding", "offspring", "alive", "plot")
# Words that name a column of a table, and never a stage.
_NO_STAGE = frozenset(
    (
        *ROLES["age"],
        *ROLES["lx"],
        *ROLES["survival"],
        *ROLES["duration"],
        *ROLES["stage"],
        *TIME_HEADERS,
    )
) | set(_words(f"nx sx ax mx bx fx qx dx fecundity fertility mortality count {_FERTILITY}"))


@lru_cache(maxsize=20_000)
def spellings(header: str) -> tuple[str, ...]:
    """A header whole, without its bracketed part or its unit of time, and that part or its last
    word alone, if that is a symbol."""
    inside = re.findall(r"[(\[](\w\(?x\)?|x)[)\]]", header) if len(header) > 5 else []
    inside += re.findall(r"\w{3} (\wx)$", header)
    bare = re.sub(r"\s+(?:[(\[%‰]|(?:per|por|par|pro) ).*", "", header)
    *words, last = re.split(r"[\W_]+", header.strip(" )]"))
    unitless = [re.sub("(in|en|em)$", "", "".join(words))] if words and unit_named(last) else []
    opening = re.findall(r"(?i)^number (?:surviving|alive|dying)(?= )", header)
    return tuple(plain(text) for text in (*inside, header, bare, *unitless, *opening))


def columns_for(role: str, headers: Sequence[str]) -> list[int]:
    """The columns whose headers name a role, the plainest first. Beside lx, Lx is years lived."""
    ranks = {word: rank for rank, word in enumerate(ROLES[role])}
    found = (
        (min(ranks[text] for text in spellings(header) if text in ranks), header == "Lx", j)
        for j, header in enumerate(headers)
        if not ranks.keys().isdisjoint(spellings(header))
    )
    return [j for *_, j in sorted(found)]


def scale_of(header: str) -> float:
    """What a header such as `survival (%)` or `births per 1000` says to multiply by."""
    per = re.search(r"(?:\bper|\bpor|\bpour|\bpro|/) ?(10{2,5}|1[,. ]000)\b", header, re.I)
    if per:
        return 1 / int(re.sub(r"\D", "", per[1]))
    if "‰" in header:
        return 0.001
    return 0.01 if re.search(r"%|percent", header, re.I) else 1


def names_no_stage(label: str) -> bool:
    """Whether a label is plainly that of a rate or a time. A single letter could be anything."""
    return len(label) > 1 and plain(label) in _NO_STAGE


def require_columns_as_sources(rows: object, columns: object) -> None:
    """Refuse a data frame whose axes' names say that individuals go from a row to a column."""
    if columns_for("from", [str(rows)]) and columns_for("to", [str(columns)]):
        raise InputError(
            f"its rows are called '{rows}' and its columns '{columns}', but a column must be where "
            "individuals come from. Give frame.T instead."
        )


def naming_advice(headers: Sequence[str], rows: int) -> str:
    """How to name the columns that a life table or a stage table lacks, if it could be one."""
    if len(headers) < 3 or rows > _MOST_AGES:
        return ""
    known = {role for role in ROLES if columns_for(role, headers)}
    known |= {"lx"} if known & {"alive", "survival", "mortality"} else set()
    wanted = {"life": ("age", "lx", "mx"), "stage": ("survival", "duration", "fertility")}
    if ("age" in known) != ("duration" in known):
        del wanted["stage" if "age" in known else "life"]
    ways = []
    for table, roles in wanted.items():
        missing = [role for role in roles if role not in known] or roles
        flags = " ".join(f"--column {role}=NAME" for role in missing)
        other = " (survival= in place of lx= for survival from one age to the next)"
        ways.append(f"If it is a {table} table, add {flags}{other if 'lx' in missing else ''}.")
    if "age" not in known and "duration" not in known:
        ways.append("For chances to stay and to grow, the roles are stasis, growth and fertility.")
    return " ".join(ways)


def cell_columns(columns: Iterable[str]) -> list[list[str]] | None:
    """The template that columns named a11, a12, ... imply, if they fill a square."""
    cells = {}
    for name in columns:
        if match := _CELL_COLUMN.fullmatch(name):
            row, column = (int(part) for part in match.groups() if part)
            cells[row, column] = f"`{name}`"
    size = range(1, round(len(cells) ** 0.5) + 1)
    if not cells or set(cells) != {(i, j) for i in size for j in size}:
        return None
    return [[cells[i, j] for j in size] for i in size]
