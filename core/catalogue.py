"""The list of analyses. A model file may have a table of options named after each."""

# In the order of the panes. Each is a module of `analyses`.
SINGLE_ANALYSES = {
    "show": "the model: its matrix, life cycle and parameters",
    "trend": "growth and risk from a series of counts",
    "screen": "one row of figures for each matrix of a set",
    "ltre": "which rates made the difference between treatments",
    "simulate": "a spatial plant community, event by event",
    "project": "numbers through time",
    "eigen": "growth rate, stable structure and reproductive value",
    "perturb": "sensitivity and elasticity of the growth rate",
    "transient": "short-term booms and busts",
    "life": "R0, generation times, life expectancy and maturity",
    "pva": "the risk of falling below a threshold",
    "growth": "the stochastic growth rate over good and bad years",
}
ANALYSES = SINGLE_ANALYSES | {
    "sweep": "a curve or a map of any value, as the model's [sweep] table sets it up",
}
