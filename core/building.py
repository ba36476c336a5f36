"""The list of kinds, and a model from its fields."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from .errors import InputError, listed
from .fields import choice_field, freeze
from .models.model import Model
from .models.study import Study

# Each kind's module, and its class or what picks one. They are imported when first used, to keep
# start-up quick. A class may stand in place of its names.
KINDS: dict[str, tuple[str, str] | type[Model]] = {
    "matrix": ("matrix", "MatrixModel"),
    "leslie": ("leslie", "LeslieModel"),
    "stages": ("stages", "StagesModel"),
    "life-table": ("schedule", "life_table"),
    "cohort": ("cohort", "CohortModel"),
    "set": ("matrix_set.model", "SetModel"),
    "collection": ("collection", "CollectionModel"),
    "seasons": ("seasons.model", "SeasonsModel"),
    "ipm": ("ipm.model", "KernelModel"),
    "count": ("count", "CountModel"),
    "metapopulation": ("metapopulation.model", "metapopulation"),
    "community": ("community.model", "CommunityModel"),
}
# The same for the kinds that are estimated from rows. One that is in both lists is a study where
# its fields have rows.
STUDIES: dict[str, tuple[str, str] | type[Study]] = {
    "table": ("table.study", "RateTable"),
    "census": ("census.study", "CensusStudy"),
    "ipm": ("kernel_fit.study", "KernelFit"),
    "recapture": ("recapture.study", "RecaptureStudy"),
}


def build_model(fields: Any = None, /, **more: Any) -> Model:
    """A model from the fields of a model file, or from a square matrix alone."""
    if isinstance(fields, Model):
        fields = fields.spec if more else fields
    if isinstance(fields, Model):
        return fields
    if isinstance(fields, str):
        raise InputError("a model or a matrix is needed. Read text with popterm.load().")
    if hasattr(fields, "columns") and hasattr(fields, "index"):
        fields = _from_frame(fields)
    elif not isinstance(fields, Mapping):
        fields = {} if fields is None else {"matrix": fields}
    spec = {**fields, **more}
    kind = choice_field(freeze({"kind": spec.get("kind")}), "kind", tuple(KINDS | STUDIES))
    has_rows = spec.get("rows") is not None or spec.get("columns") is not None
    if kind in STUDIES and (has_rows or kind not in KINDS):
        return _imported("studies", STUDIES[kind])(spec).model
    return _imported("models.kinds", KINDS[kind])(spec)


def _imported(folder: str, entry: Any) -> Any:
    if not isinstance(entry, tuple):
        return entry
    return getattr(import_module(f".{folder}.{entry[0]}", __package__), entry[1])


def _from_frame(frame: Any) -> dict[str, Any]:
    from .tables.headers import names_no_stage, require_columns_as_sources  # kept out of start-up

    same_labels = set(frame.index) == set(frame.columns)
    is_a_table = not same_labels and any(names_no_stage(str(name)) for name in frame.columns)
    if is_a_table or frame.shape[0] != frame.shape[1]:
        raise InputError(
            f"a data frame with the columns {listed(frame.columns, 4)} and {len(frame):,} rows is "
            "not a projection matrix. Read a table with popterm.load(frame)."
        )
    require_columns_as_sources(frame.index.name, frame.columns.name)
    ordered = frame[list(frame.index)] if same_labels else frame
    return {"stages": [str(label) for label in ordered.columns], "matrix": ordered.to_numpy()}
