"""A spatial plant community, event by event."""
