"""Gilmanova and Bronshtein (3L-CVRP): zoning, routing and loading."""
