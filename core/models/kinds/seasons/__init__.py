"""A year as several matrices in turn: seasons, or the phases of a fire or harvest rotation."""
