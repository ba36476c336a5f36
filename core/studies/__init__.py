"""From records to a model: a folder for each way of estimating one."""
