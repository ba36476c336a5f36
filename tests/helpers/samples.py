"""The sample files, and reading what a test writes."""

from pathlib import Path

from popterm.data import load

FILES = Path(__file__).parents[1] / "files"
WET, DRY = [[0, 2], [0.25, 0.5]], [[0, 1.234], [0.5, 0]]


def read(content, name="m.txt", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(name, **options)


def member_matrices(model):
    return {
        name: member.life_cycle.matrix.tolist()
        for name, member in model.ensemble.own_models.items()
    }


def matrix_of(model):
    return model.life_cycle.matrix.tolist()


def said(model, level=None):
    """A model's notes as one text."""
    return " ".join(note for note in model.notes if level in (None, note.level))
