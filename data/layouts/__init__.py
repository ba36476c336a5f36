"""From grids and named objects to the fields of a model, a file per layout."""
