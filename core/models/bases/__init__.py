"""What several kinds of model share: numeric fields, matrices, stages, members and steps."""
