"""What a source holds, as one model: several matrices may be parts, spreads, results or a set."""

from collections.abc import Container, Sequence

from ...core.building import build_model
from ...core.errors import InputError, listed, located
from ...core.fields import Fields
from ...core.models.life_cycle_model import LifeCycleModel
from ...core.models.model import Model
from ...core.models.needs import required_of
from ...core.report.notes import Note, warning
from ..survey import Survey
from .amending import transposed_fields, with_notes
from .layout import Found


def one_model(found: list[Found], survey: Survey, *, loose: bool = False) -> Fields:
    """`loose` matrices are the variables of a workspace, which nobody gathered into a set."""
    if survey.reading.transpose:
        found = [Found(title, transposed_fields(fields)) for title, fields in found]
    if len(found) == 1:
        return found[0].fields
    from .member_names import MemberName

    members: dict[str, Model] = {}
    results = []
    for number, (title, fields) in enumerate(found, 1):
        name = title if title and title not in members else f"{title or 'matrix'} {number}"
        try:
            with located(name):
                members[name] = build_model(fields)
        except InputError:
            if not MemberName.of(name).is_result or len(results) + 1 == len(found):
                raise
            results.append(name)
    return joined(members, survey, results, loose=loose)


def joined(
    members: dict[str, Model], survey: Survey, results: Sequence[str] = (), *, loose: bool = False
) -> Fields:
    """`results` names those that were already left out as computed from the others."""
    if not all(isinstance(one, LifeCycleModel) for one in members.values()):
        return _collection(members)
    from .parts import with_parts_added
    from .results import annual_matrix, computed, no_life_cycles, seasonal_notes
    from .spreads import spreads_among, with_spreads

    notes: list[Note] = []
    layout = survey.reading.layout
    if layout != "set" and survey.changes.pick not in members:
        spreads = spreads_among(members)
        results = [*results, *computed(_without(members, spreads))]
        members = _without(members, (*spreads, *results))
        members = with_parts_added(members, insist=layout == "parts")
        results += computed(members)
        results += no_life_cycles(members, loose=loose) if layout != "seasons" else []
        members, notes = with_spreads(_without(members, results), spreads)
        annual, said = annual_matrix(members)
        if layout == "seasons":
            results += list(annual) if said else []
            members = _without(members, results)
        else:
            members, notes = annual, [*notes, *said, *seasonal_notes(annual)]
    if results:
        text = (
            f"Left out as results, or as no life cycles: {listed(dict.fromkeys(results))}. --pick "
            "NAME opens one, and --layout set counts them all."
        )
        notes.append(warning("left-out", text))
    if loose and len(members) > 1 and layout not in ("set", "seasons"):
        text = (
            f"The workspace's matrices {listed(members)} were taken as one set. If they are not "
            "years, sites or treatments of one population, take one with --pick NAME."
        )
        notes.append(warning("loose-matrices", text))
    fields = _gathered(members, survey)
    return with_notes(fields, notes)


def _gathered(members: dict[str, Model], survey: Survey) -> Fields:
    from ...core.models.kinds.matrix_set.joining import have_same_stages, set_of

    models = [required_of(model, LifeCycleModel, "a matrix") for model in members.values()]
    if len(models) == 1 and survey.changes.pick is None:
        return dict(models[0].spec)
    if not have_same_stages(models):
        return _collection(members)
    fields = set_of(list(members), models)
    return fields | {"pooled": []} if survey.reading.layout == "set" else fields


def _collection(members: dict[str, Model]) -> Fields:
    for model in members.values():
        if not model.age_table:
            required_of(model, LifeCycleModel, "a matrix")
    return {"kind": "collection", "matrices": {name: one.spec for name, one in members.items()}}


def _without(members: dict[str, Model], names: Container[str]) -> dict[str, Model]:
    """Never all of them."""
    return {name: model for name, model in members.items() if name not in names} or members
