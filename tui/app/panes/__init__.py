"""A file or a folder per pane, with its own actions. Most analyses need only `report`."""
