"""Any analysis over a range of values, or at the value where it meets a target."""
