"""Questions put to the user, each on a screen of its own."""
