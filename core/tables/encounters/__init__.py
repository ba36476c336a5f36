"""The rows of a mark–recapture study, in any layout, as encounter histories."""
