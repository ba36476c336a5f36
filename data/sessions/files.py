"""A session as versioned JSON."""

import json
import re
from pathlib import Path
from typing import Any

from ...core.errors import InputError, located
from ...core.fields import freeze, thaw
from ...core.models.model import Model
from ...core.version import VERSION
from ..files import read_bytes
from ..formats.encoding import decode
from ..model_files import saved_model
from ..writing import write_atomically
from .session import Entry, Options, Origin, Plan, Session

FORMAT = "popterm-session"
FORMAT_VERSION = 3
_UNTOUCHED = "The file was left as it is."


def session_text(session: Session) -> str:
    """One open model a line, so that saved sessions compare well."""
    seen = [{"seed": seed, "pane": pane} for seed, pane in session.seen]
    head = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "popterm": VERSION,
        "active": session.active,
        "pane": session.pane,
        **({"seen": seen} if seen else {}),
    }
    models = ",\n".join(
        json.dumps(_entry_data(entry), allow_nan=False) for entry in session.entries
    )
    return f'{json.dumps(head)[:-1]}, "models": [\n{models}\n]}}\n'


def _model_data(model: Model) -> dict[str, Any]:
    """`calibration` holds the model's baseline, where that is another model."""
    calibration = {"calibration": thaw(model.baseline.spec)} if model.baseline != model else {}
    return {"model": thaw(model.spec), **calibration}


def _plan_data(plan: Plan) -> dict[str, Any]:
    return {"name": plan.name, **_model_data(plan.model), "options": thaw(plan.options)}


def _entry_data(entry: Entry) -> dict[str, Any]:
    data = {**_model_data(entry.model), "options": thaw(entry.options), "seed": entry.seed}
    if entry.calibrated:
        data["calibrated"] = True
    if entry.draws:
        data["draws"] = entry.draws
    if entry.baseline:
        data["baseline"] = _plan_data(entry.baseline)
    if entry.plans:
        data["plans"] = [_plan_data(plan) for plan in entry.plans]
    if entry.origin:
        data["origin"] = {"words": list(entry.origin.words)}
        first, now = entry.origin.model, entry.model
        if (first, first.baseline) != (now, now.baseline):
            data["origin"] |= _model_data(first)
    return data


def save_session(session: Session, path: str | Path) -> None:
    write_atomically(path, session_text(session))


def load_session(path: str | Path) -> Session:
    with located(str(path)):
        return _session(_parsed(decode(read_bytes(path))[0]))


def is_session_file(path: str) -> bool:
    """By its first bytes, or by its name unless it plainly holds a single model."""
    try:
        with open(Path(path).expanduser(), "rb") as file:
            head = file.read(4096).replace(b"\0", b"") if Path(file.name).is_file() else b""
    except (OSError, ValueError, RuntimeError):
        return False
    if FORMAT.encode() in head:
        return True
    model = any(word in head for word in (b'"matrix"', b'"kind"', b'"survival"', b"[["))
    return path.lower().endswith(".json") and (b'"models"' in head or not model)


def json_fields(text: str) -> tuple[dict[str, Any], Model | None]:
    """The fields of a model or matrix written as JSON, or those of the model in view in a session
    with its baseline."""
    data = _parsed(text)
    if isinstance(data, list):
        return {"matrix": data}, None
    if isinstance(data, dict) and "format" not in data:
        return data, None
    session = _session(data)
    if not session.entries:
        raise InputError("the session holds no model.")
    model = session.entry.model
    return thaw(model.spec), model.baseline if model.lineage.baseline else None


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"it is damaged: the JSON breaks off or is faulty{place}. {_UNTOUCHED}"
        ) from None


def _session(data: Any) -> Session:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f"it is not a popterm session. {_UNTOUCHED}")
    version = data.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"it was saved by a newer popterm, in format {version}; this one reads up to "
            f"{FORMAT_VERSION}. Upgrade popterm to open it. {_UNTOUCHED}"
        )
    try:
        entries = []
        for number, item in enumerate(_part(data, "models", list), 1):
            with located(f"model {number}"):
                entries.append(_entry(item, version))
        active = _part(data, "active", int)
        if _part(data, "version", int) < 1 or not 0 <= active < max(1, len(entries)):
            raise InputError("'version' or 'active' is out of range.")
        visits = _part(data, "seen", list) if "seen" in data else []
        seen = tuple((_part(one, "seed", int), _part(one, "pane", str)) for one in visits)
        return Session(
            tuple(entries), active, _part(data, "pane", str), seen, _earlier_writer(data)
        )
    except InputError as error:
        raise InputError(f"the session is damaged: {error} {_UNTOUCHED}") from None


def _earlier_writer(data: dict[str, Any]) -> str:
    def numbers(version: str) -> list[int]:
        return [int(part) for part in re.findall(r"[0-9]{1,9}", version)]

    writer = str(data.get("popterm") or "0.1.0")[:20]
    return writer if numbers(writer) < numbers(VERSION) else ""


def _model(data: Any, version: Any) -> Model:
    fields = _part(data, "model", dict)
    if version == 1:
        from .migrations import model_from_format_1

        fields = model_from_format_1(fields)
    model = saved_model(fields)
    if "calibration" not in data:
        return model
    baseline = saved_model(_part(data, "calibration", dict))
    if len(baseline.labels) != len(model.labels):
        raise InputError("'calibration' and its model have different stages.")
    return model.with_baseline(baseline)


def _part(data: Any, key: str, kind: type) -> Any:
    if not isinstance(data, dict) or type(data.get(key)) is not kind:
        raise InputError(f"'{key}' is missing or of the wrong type.")
    return data[key]


def _options(data: Any) -> Options:
    options = _part(data, "options", dict)
    return freeze({name: _part(options, name, dict) for name in options})


def _plan(data: Any, version: Any) -> Plan:
    return Plan(_part(data, "name", str), _model(data, version), _options(data))


def _entry(data: Any, version: Any) -> Entry:
    model, origin = _model(data, version), None
    if "origin" in data:
        words = tuple(map(str, _part(data["origin"], "words", list)))
        origin = Origin(
            words, _model(data["origin"], version) if "model" in data["origin"] else model
        )
    baseline = _plan(data["baseline"], version) if "baseline" in data else None
    plans = (
        tuple(_plan(plan, version) for plan in _part(data, "plans", list))
        if "plans" in data
        else ()
    )
    draws = _part(data, "draws", int) if "draws" in data else 0
    # Before format 3 no baseline was kept, so each model is its own as it was saved.
    calibrated = _part(data, "calibrated", bool) if "calibrated" in data else version in (1, 2)
    return Entry(
        model,
        options=_options(data),
        seed=_part(data, "seed", int),
        baseline=baseline,
        origin=origin,
        plans=plans,
        draws=draws,
        calibrated=calibrated,
    )
