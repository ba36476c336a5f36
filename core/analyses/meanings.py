"""A report's tables and charts, with words beside the names of parameters and cells."""

import re
from dataclasses import replace

from ..models.addresses import cell_position
from ..models.life_cycle_model import LifeCycleModel
from ..models.model import Model
from ..report.blocks import Block, Table, View
from ..report.charts import BarChart, LineChart, MapChart
from ..report.report import Report

_CELL = re.compile(r"a\[\d+,\d+\]")
_MOST_ROWS = 500


def with_meanings(report: Report, model: Model) -> Report:
    """Only the views change, so that programs find the same tables with or without `[about]`."""

    def view_of(view: View) -> View:
        blocks = tuple(_block(one, model) for one in view.blocks)
        beside = view.beside and _block(view.beside, model)
        is_same = blocks == view.blocks and beside is view.beside
        return view if is_same else replace(view, blocks=blocks, beside=beside)

    return replace(report, views=tuple(map(view_of, report.views)))


def in_words(name: str, model: Model) -> str:
    """A parameter or a cell with its meaning before it, such as "egg becoming adult (a[2,1])"."""
    if _CELL.fullmatch(name) and isinstance(model, LifeCycleModel):
        return f"{model.life_cycle.transition(*cell_position(name, model.labels))} ({name})"
    return model.described(name)


def _block(block: Block, model: Model) -> Block:
    if isinstance(block, BarChart):
        labels, groups = (
            tuple(_label(name, model) for name in names) for names in (block.labels, block.groups)
        )
        is_same = (labels, groups) == (block.labels, block.groups)
        return block if is_same else replace(block, labels=labels, groups=groups)
    if "about" not in model.spec:
        return block
    if isinstance(block, Table) and not block.square and len(block.index) <= _MOST_ROWS:
        names = () if block.corner in ("stage", "patch") else map(str, block.index)
        meanings = {name: words for name in names if (words := model.about(name))}
        return replace(block, meanings=meanings) if meanings else block
    if isinstance(block, MapChart):
        across, upward = map(model.described, (block.x_label, block.y_label))
        return replace(block, x_label=across, y_label=upward)
    if isinstance(block, LineChart):
        varied = f" as {block.x_label} "
        return replace(
            block, title=block.title.replace(varied, f" as {model.described(block.x_label)} ")
        )
    return block


def _label(name: str, model: Model) -> str:
    if _CELL.fullmatch(name) and isinstance(model, LifeCycleModel) and not model.kernel:
        return model.life_cycle.short_transition(*cell_position(name, model.labels))
    return name if name in model.labels else model.described(name)
