"""The app: its state, keys, dialogs and panes."""
