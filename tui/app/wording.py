"""The keys that stand for options. A message names an option by its flag, which is
right for a command; the app shows the way there by keys instead."""

import re
from collections.abc import Container

from ...core.analyses.analysis import Analysis
from ...core.catalogue import ANALYSES
from ...core.directory import analysis_named
from ...core.models.model import Model
from ...core.options import Option
from ...core.repeats.running import REPEAT_OPTIONS
from ...data.source_options import SOURCE_OPTIONS

# The options that have a key of their own, and the pane that it is pressed in.
_OWN_KEYS = {
    "initial": ("I", ""),
    "set": ("Enter", "show"),
    "census": ("C", "show"),
    "fertility": ("f", "show"),
    "time_unit": ("Y", "show"),
    "vary": ("X", "sweep"),
    "solve": ("w", "sweep"),
    "draws": ("E", ""),
    "sample_size": ("Z", "show"),
    "maximise": ("M", "sweep"),
    "minimise": ("M", "sweep"),
    "merge": ("G", "show"),
    "model": ("f", "trend"),
    "zeros": ("z", "trend"),
    **dict.fromkeys(("survival_by", "detection_by", "intervals", "c_hat"), ("e", "recapture")),
    "action": ("H", ""),
    "catastrophe": ("!", ""),
}
_RECIPE_KEYS = {
    "recode": "r",
    "where": "f",
    "rate": "a",
    "by": "F",
    "matrix": "M",
    "id": "C",
    "time_column": "C",
    "census": "B",
}
_CENSUS_KEYS = {
    "classes": "z",
    **dict.fromkeys(("column", "stages", "dead", "lost", "newborn", "recruits", "parents"), "C"),
}
_RECAPTURE_KEYS = {
    "column": ("C", "show"),
    "matrix": ("M", "recapture"),
    "time_unit": ("e", "recapture"),
}
# These read better as what the key does than as a name and a value.
_ACTIONS = {"draws": "key E", "recalibrate": "key B", "pick": "key Enter in Screen"}
_FLAG = re.compile(r"""(?<![^\s(])--(no-)?([a-z]+(?:-[a-z]+)*)(?: ('[^']*'|[^\s;)]*[^\s.,;:)]))?""")
_MARKS = re.compile(r", or with ((?: ?--fertility '[^']*')+)")
_DESIGNS = re.compile(r"--survival-by (?!and )\S+ --detection-by ('[^']*'|\S*[^\s.])")
_VALUE = re.compile(r"'.*|.*[=\d].*|[A-Z]{2,}|[dmy]{3}")


def in_keys(text: str, model: Model | None, pane: str = "", rows: Container[str] = ()) -> str:
    """`pane` is the one in view, and `rows` are the options of the form that is open, if any."""

    def reworded(match: re.Match[str]) -> str:
        negated, flag, following = match.groups("")
        name = flag.replace("-", "_")
        owners = [one for one in map(analysis_named, ANALYSES) if name in one.declared]
        owners.sort(key=lambda one: one.name != pane)
        shared = SOURCE_OPTIONS.get(name) or REPEAT_OPTIONS.get(name)
        option = owners[0].declared[name] if owners else shared
        if option is None:
            return match[0]
        is_a_design = name.endswith("_by") and following not in ("and", "")
        value = following if is_a_design or _is_value(following, option) else ""
        rest = f" {following}" if following and not value else ""
        if name == "set" and value.startswith("log_size="):
            return f"key z in Fit{rest}"
        if name == "set" and value.startswith(("quadratic=", "sd_by_size=")):
            return f"{value} (Enter in the Checks view of Fit){rest}"
        if name == "set" and value.startswith("fatal_breeding="):
            return value + f" (key C in {model.title if model else 'Model'})" * (not rows) + rest
        if name == "set" and ".se=" in value:
            return f"Enter in the Spread view of {model.title if model else 'Model'}{rest}"
        if option.kind == "flag":
            value = "no" if negated else "yes"
        value = value.strip("'")
        setting = value if name == "set" and value else f"{flag}={value}" if value else flag
        if name == "column" and model and model.takes("plot_column") and "=" in value:
            role, _, column = value.partition("=")
            setting = f"the column of {role}" if column.isupper() else value
            if role in rows:
                return f"the row {role}{rest}"
        if name in _ACTIONS and name not in rows:
            begins = text[: match.start()].rstrip().endswith(".") or not match.start()
            words = _ACTIONS[name]
            return (words[0].upper() + words[1:] if begins else words) + rest
        if name == "set" and name in rows:
            return f"{value} in the row set{rest}" if value else f"the row set{rest}"
        if name in rows:
            return (setting if value else f"the row {flag}") + rest
        way, in_brackets = _way(name, owners, model, pane), text.startswith(")", match.end())
        return f"{setting}, {way}{rest}" if in_brackets else f"{setting} ({way}){rest}"

    text = _MARKS.sub(lambda match: f": most likely {_quoted_parts(match[1])}", text)
    text = _DESIGNS.sub("Enter in the Models view" + " of Recapture" * (pane != "recapture"), text)
    return _FLAG.sub(reworded, text) if "--" in text else text


def _quoted_parts(text: str) -> str:
    return " and ".join(text.split("'")[1::2])


def _is_value(word: str, option: Option) -> bool:
    return option.kind != "flag" and (word in option.choices or bool(_VALUE.fullmatch(word)))


def _way(name: str, owners: list[Analysis], model: Model | None, pane: str) -> str:
    if name in _RECAPTURE_KEYS and model and model.kind == "recapture":
        key, where = _RECAPTURE_KEYS[name]
    elif name in _CENSUS_KEYS and model and model.kind == "census":
        key, where = _CENSUS_KEYS[name], "show"
    elif (
        name in ("column", "dead", "lost", "newborn")
        and model
        and model.study
        and model.kind == "ipm"
    ):
        key, where = "C", "show"
    elif name in _RECIPE_KEYS and model and model.study:
        key, where = _RECIPE_KEYS[name], "show"
    elif name in _OWN_KEYS:
        key, where = _OWN_KEYS[name]
    elif owners:
        fitting = [one for one in owners if model and one.fits(model)]
        key, where = "e", (fitting or owners)[0].name
    else:
        return "key Ctrl+O"
    if where in ("", pane):
        return f"key {key}"
    analysis = analysis_named(where)
    return f"key {key} in {analysis.title_for(model) if model else analysis.title or 'Model'}"
