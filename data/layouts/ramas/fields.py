"""The fields of a metapopulation, from a RAMAS file."""

from itertools import compress
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from ....core.arrays import Array
from ....core.errors import InputError, listed, located, quoted
from ....core.fields import Fields, as_entry
from ....core.matrix.spectrum import Spectrum
from ....core.report.notes import Note, note, warning
from ....core.report.words import brief, counted, exact
from ...files import read_bytes
from ...formats.encoding import decode
from ...formats.ramas import RamasFile, read_ramas
from .columns import column, crowding, density_types, distinct
from .left_out import left_out
from .rates import rate_fields

_WITH_A_CEILING = ("project", "pva", "equilibrium")


def ramas_fields(text: str, folder: Path) -> Fields:
    """`folder` is where the file's series of K are looked for."""
    file = read_ramas(text)
    notes, header = left_out(file), file.header
    x, y = column(file, "x"), column(file, "y")
    distances = np.hypot(x[:, None] - x, y[:, None] - y)
    stages = distinct((stage.name for stage in file.stages), "stage")
    unit = f"{header[36]} {header[37]}".strip()
    fields = {
        "kind": "metapopulation",
        "description": " ".join(filter(None, (header[k] for k in range(2, 7)))) or None,
        "time_unit": unit if header[37] else None,
        "patches": distinct((patch["name"] for patch in file.patches), "patch"),
        "stages": stages,
        "initial": _initial(file, notes),
        "x": x,
        "y": y,
        "capacity": _capacity(file, folder, notes),
        "dispersal": _dispersal(file, distances, notes),
        "dispersing": file.dispersing,
        **_correlation(file, distances, notes),
        **rate_fields(file, notes),
        "pva": _pva_options(file, stages),
    }
    if fields["capacity"] and not all(counted_in_k := crowding(file)):
        on_stages = {"crowding": _listed(stages, counted_in_k)}
        fields |= {name: fields.get(name, {}) | on_stages for name in _WITH_A_CEILING}
        text = f"K counts only the stages {listed(compress(stages, counted_in_k))} (--crowding)."
        notes.append(note("source", text))
    text = "From a RAMAS Metapop file. Results will not match those of RAMAS run for run."
    return {**fields, "notes": [*notes, note("source", text)]}


def _initial(file: RamasFile, notes: list[Note]) -> Array:
    """Where a population has only a total, that is spread as the stable structure is."""
    totals, rows = column(file, "initial"), file.initial.copy()
    unset = (rows < 0).any(axis=1) | ((rows.sum(axis=1) == 0) & (totals > 0))
    if unset.any():
        stable = Spectrum(np.abs(file.matrices[0])).stable
        rows[unset] = np.rint(
            totals[unset, None] * (1 / rows.shape[1] if stable is None else stable)
        )
        some = counted(int(unset.sum()), "population")
        text = f"{some} had only a total, now spread by the stable structure."
        notes.append(note("source", text))
    differs = ~unset & (
        np.abs(rows.sum(axis=1) - totals) > np.maximum(rows.shape[1], 0.01 * totals)
    )
    if differs.any():
        names = listed((file.patches[k]["name"] for k in np.flatnonzero(differs)), 3)
        text = f"The starting stages of {names} do not add up to their totals. The stages are used."
        notes.append(warning("source", text))
    return rows


def _capacity(file: RamasFile, folder: Path, notes: list[Note]) -> list[Any] | None:
    capacities, missing = [], []
    for patch, kind, k in zip(
        file.patches, density_types(file), column(file, "k").tolist(), strict=True
    ):
        change = as_entry(patch["k_change"])
        if kind in ("EX", "EA"):
            capacities.append("inf")
        elif not isinstance(change, str) or not change:
            capacities.append(f"max(0, {exact(k)} + {exact(change)} * time)" if change else k)
        else:
            series = _series(folder, name := PureWindowsPath(change).name)
            capacities.append(series or k)
            missing += [] if series else [name]
    if missing:
        text = (
            f"K stays as it starts where its series is not beside the file: {listed(missing, 3)}. "
            "Put them in the same folder."
        )
        notes.append(warning("source", text))
    return None if all(one == "inf" for one in capacities) else capacities


def _series(folder: Path, name: str) -> list[float]:
    """Windows tells no case in names. Empty where there is no such file."""
    try:
        path = folder / name
        if not path.is_file():
            path = next(one for one in sorted(folder.iterdir()) if one.name.lower() == name.lower())
    except (OSError, ValueError, StopIteration):
        return []
    values = []
    with located(path.name):
        for number, line in enumerate(decode(read_bytes(path))[0].strip().splitlines(), 1):
            if isinstance(value := as_entry(line), str) or value < 0:
                raise InputError(f"line {number} is {quoted(line)}, but must be one K, 0 or more.")
            values.append(value)
    return values


def _by_distance(function: Array, distances: Array) -> Array:
    """a exp(-dᶜ / b), as RAMAS has it."""
    a, b, c = function[:3]
    with np.errstate(all="ignore"):
        return np.nan_to_num(a * np.exp(-(distances**c) / b))


def _dispersal(file: RamasFile, distances: Array, notes: list[Note]) -> Array:
    function, shares = file.dispersal
    if shares is None:
        shares = _by_distance(function, distances) * (distances <= function[3])
    shares = shares * column(file, "dispersal", 1) * (1 - np.eye(len(shares)))
    leaving = shares.sum(axis=0) * file.dispersing.max()
    if (leaving > 1).any():
        names = listed((file.patches[k]["name"] for k in np.flatnonzero(leaving > 1)), 3)
        text = f"More than everyone would leave {names}, so those shares were scaled down."
        notes.append(warning("source", text))
    return shares / np.maximum(leaving, 1)


def _correlation(file: RamasFile, distances: Array, notes: list[Note]) -> Fields:
    function, matrix = file.correlation
    if matrix is None and function[0] == function[2] == 1 and function[1] > 0:
        return {"correlation_distance": float(function[1])}
    if matrix is None:
        matrix = np.where(np.eye(len(distances)), 1, _by_distance(function, distances))
    if not np.tril(matrix, -1).any():
        return {"correlation": 0}
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -1e-6:
        nearest = (vectors * values.clip(min=0)) @ vectors.T
        nearest /= np.sqrt(np.outer(nearest.diagonal(), nearest.diagonal()))
        text = (
            "The correlations cannot all hold at once, and were moved by up to "
            f"{brief(np.abs(nearest - matrix).max(), 2)} so that they can."
        )
        notes.append(warning("source", text))
        matrix = np.where(np.eye(len(matrix)), 1, (nearest + nearest.T) / 2).clip(-1, 1)
    return {"correlations": matrix.round(9)}


def _pva_options(file: RamasFile, stages: list[str]) -> Fields:
    """RAMAS counts a run that is at its threshold as lost, and popterm only one below it."""
    header, kept = file.header, [not stage.excluded for stage in file.stages]
    is_whole = header[9].upper() == "TRUE"
    return {
        "runs": as_entry(header[7]) or None,
        "steps": as_entry(header[8]) or None,
        "demographic": is_whole,
        "threshold": int(file.thresholds[0]) + 1 if is_whole else max(1.0, file.thresholds.item(0)),
        "counted": None if all(kept) else _listed(stages, kept),
    }


def _listed(stages: list[str], are_chosen: list[bool]) -> str:
    """Some stages as an option takes them: by number, where a name could be mistaken."""
    is_plain = not any("," in name or name.isdecimal() for name in stages)
    names = stages if is_plain else map(str, range(1, len(stages) + 1))
    return ",".join(compress(names, are_chosen))
