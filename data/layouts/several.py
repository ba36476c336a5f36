"""What a source holds, as one model: several matrices may be parts, spreads, results or a set."""

from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError, listed, located
from ...core.fields import Fields
from ...core.models.abilities import HasLifeCycle, required_of
from ...core.models.building import build_model
from ...core.models.model import Model
from ...core.report.notes import Note, warning
from ..survey import Survey
from .amending import transposed_fields, with_notes
from .layout import Found

_MOST_COMPARED = 12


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
    from .parts import with_parts_added
    from .spreads import spreads_among, with_spreads

    notes: list[Note] = []
    layout = survey.reading.layout
    if layout != "set" and survey.changes.pick not in members:
        spreads = spreads_among(members)
        members = {name: model for name, model in members.items() if name not in spreads}
        results = [*results, *_computed(members)]
        members = {name: model for name, model in members.items() if name not in results}
        members = with_parts_added(members, insist=layout == "parts")
        results = [*results, *_computed(members)]
        members = {name: model for name, model in members.items() if name not in results}
        members, notes = with_spreads(members, spreads)
    if results:
        text = f"Left out as results, not life cycles: {listed(results)}. --pick NAME opens one."
        notes.append(warning("left-out", text))
    if loose and len(members) > 1 and layout != "set":
        text = (
            f"The workspace's matrices {listed(members)} were taken as one set. If they are not "
            "years, sites or treatments of one population, take one with --pick NAME."
        )
        notes.append(warning("loose-matrices", text))
    fields = _gathered(members, survey)
    return with_notes(fields, notes)


def _gathered(members: dict[str, Model], survey: Survey) -> Fields:
    from ...core.models.kinds.matrix_set.joining import have_same_stages, set_of

    models = [required_of(model, HasLifeCycle, "a matrix") for model in members.values()]
    if len(models) == 1 and survey.changes.pick is None:
        return dict(models[0].spec)
    if not have_same_stages(models):
        return {"kind": "collection", "matrices": {n: m.spec for n, m in members.items()}}
    fields = set_of(list(members), models)
    return fields | {"pooled": []} if survey.reading.layout == "set" else fields


def _computed(members: dict[str, Model]) -> list[str]:
    """The matrices that are named as results, or are another's sensitivities, elasticities or
    fundamental matrix."""
    from ...core.matrix.stacks import stack_sensitivities
    from .member_names import MemberName
    from .parts import near, whole_matrices

    wholes = {name: model.life_cycle.matrix for name, model in whole_matrices(members).items()}
    found = [name for name in wholes if MemberName.of(name).is_result]
    found = found if len(found) < len(members) else []
    for name, model in list(members.items())[:_MOST_COMPARED]:
        cycle = required_of(model, HasLifeCycle, "a matrix").life_cycle
        matrix, identity = cycle.matrix, np.eye(len(cycle.stages))
        if name in found or not 1 < len(matrix) <= 200:
            continue
        derived = [identity]
        if cycle.spectrum.growth > 0:
            slopes = stack_sensitivities(matrix[None])[0]
            derived += [slopes, slopes * (matrix > 0), slopes * matrix / cycle.spectrum.growth]
        derived += [np.linalg.pinv(identity - part) for part in (cycle.parts.survival, matrix)]
        derived = [one for one in derived if not near(one, matrix)]
        found += [
            n for n, m in wholes.items() if n not in found and any(near(m, d) for d in derived)
        ]
    return found
