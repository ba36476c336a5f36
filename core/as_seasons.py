"""The matrices of a set as seasons that follow one another."""

from .building import build_model
from .errors import InputError
from .fields import text_list
from .models.life_cycle import Parts
from .models.model import Model
from .models.needs import as_matrices, drivers_of, ensemble_of
from .models.population import PopulationModel
from .models.settings import LISTS

_KEPT = (
    "name",
    "description",
    "source",
    "start",
    "time_unit",
    "initial",
    "notes",
    "warnings",
    *LISTS,
)


def as_seasons(model: Model) -> Model:
    """In the set's order. Formulas stay where the members are plain matrices that share their
    parameters. A split that was only guessed is dropped."""
    if isinstance(model, PopulationModel) and model.season_stages:
        return model
    if model.kernel:
        raise InputError("kernels cannot be taken as seasons.")
    ensemble = ensemble_of(as_matrices(model), "several matrices over the same stages")
    matrices = ensemble.model
    members = {name: ensemble.member(name) for name in ensemble.members.without_pooled().names}
    first = next(iter(members.values()))
    are_alike = all(
        one.kind == "matrix" and one.parameter_entries == first.parameter_entries
        for one in members.values()
    )
    seasons = []
    for name, member in members.items():
        cycle = matrices.life_cycles[name]
        cells = cycle.parts._asdict() if cycle.split == "given" else {"matrix": cycle.matrix}
        if are_alike:
            cells = {
                key: member.spec.get(key) for key in ("matrix", "reproduction", *Parts._fields)
            }
        seasons.append({"name": name, **cells})
    fields = {key: matrices.spec.get(key) for key in _KEPT}
    lost = [
        key
        for key in ("variation", "uncertainty")
        if any(key in one.spec for one in (matrices, *members.values()))
    ]
    text = (
        f"The set's [{'] and ['.join(lost)}] did not carry over to the seasons. Give it again for "
        "the seasons."
    )
    if drivers_of(matrices) and not are_alike:
        raise InputError(
            "these matrices cannot be taken as seasons, because their formulas in N, n() or time "
            "would be lost. Write them as [[seasons]] in a model file."
        )
    return build_model(
        fields,
        kind="seasons",
        stages=matrices.labels,
        initial=matrices.life_cycle.initial,
        parameters=(first.parameter_entries or None) if are_alike else None,
        warnings=(*text_list(matrices.spec, "warnings"), *([text] if lost else [])) or None,
        seasons=seasons,
    )
