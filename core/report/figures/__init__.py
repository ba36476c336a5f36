"""Chart descriptions as matplotlib figures."""
