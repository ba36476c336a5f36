"""From bytes to grids of cells and to named objects: text, workbooks and R files."""
