"""The pane for any analysis, with its exports and explanations."""
