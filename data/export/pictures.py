"""Charts as the content of a PNG, SVG or PDF file."""

import io
from collections.abc import Sequence

from ...core.report.figures.page import Drawn, sheets


def picture(
    blocks: Sequence[Drawn], extension: str, log: bool | None = None, caption: Sequence[str] = ()
) -> bytes:
    """A PDF has a page for each that the blocks need. A PNG or an SVG has them side by side."""
    figures, output = sheets(blocks, caption, log=log, apart=extension == "pdf"), io.BytesIO()
    if extension == "pdf":
        from matplotlib.backends.backend_pdf import PdfPages

        with PdfPages(output) as document:
            for figure in figures:
                document.savefig(figure)
    else:
        figures[0].savefig(output, format=extension, dpi=150)
    return output.getvalue()
