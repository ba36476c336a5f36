"""Looking things up in reports."""


def kinds(notes):
    return [note.kind for note in notes]


def the_warning(report, kind):
    (found,) = (warning for warning in report.warnings if warning.kind == kind)
    return found


def frame(report, name):
    return report.tables[name].to_pandas()
