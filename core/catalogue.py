"""The list of analyses. A model file may have a table of options named after each."""

# In the order of the panes. Each is a module of `analyses`.
SINGLE_ANALYSES = {
    "show": "the model: its matrix, life cycle and parameters",
    "trend": "growth and risk from a series of counts",
    "recapture": "survival and detection from the encounter histories of marked animals",
    "screen": "one row of figures for each matrix of a set",
    "ltre": "life table response experiment: which vital rates made the difference",
    "simulate": "a spatial plant community, event by event",
    "project": "numbers through time",
    "equilibrium": "where rates that depend on numbers lead: a point, a cycle or chaos",
    "eigen": "growth rate, stable stage distribution and reproductive value",
    "perturb": "sensitivity and elasticity of the growth rate",
    "transient": "transient dynamics: short-term booms and busts",
    "life": "the life table, R0, generation times, life span and maturity",
    "pva": "population viability analysis: the risk of quasi-extinction",
    "growth": "the stochastic growth rate over good and bad years",
}
ANALYSES = SINGLE_ANALYSES | {
    "sweep": "a curve or a map of any value, as the model's [sweep] table sets it up",
}
