"""A database: what its metadata hold."""

from collections import Counter

import numpy as np

from ..errors import listed
from ..models.database import Database
from ..report.blocks import Table, View
from ..report.report import Report
from ..report.words import counted


def describe(model: Database) -> Report:
    records = model.records
    counts = {
        name: Counter(filter(None, (records.text(name, k) for k in model.kept)))
        for name in records.metadata
    }
    columns = {
        "levels": np.array([len(levels) for levels in counts.values()]),
        "commonest": np.array(
            [listed((level for level, _ in c.most_common(3)), 3) for c in counts.values()],
            dtype=object,
        ),
    }
    table = Table.of("Metadata", tuple(counts), columns, corner="column")
    return Report(
        f"A database of {counted(len(model.kept), 'matrix')}. screen lists them, --where filters "
        "them, and --pick NUMBER takes one.",
        tables={"metadata": table},
        views=(View("Metadata", (table,)),),
    )
