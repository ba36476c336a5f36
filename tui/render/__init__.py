"""Reports as lines of styled text, for the app and the commands alike."""
