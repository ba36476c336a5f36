"""A RAMAS Metapop file as a metapopulation."""
