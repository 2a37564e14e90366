"""Shen and Murata (2L-CVRP): a genetic algorithm with greedy crossover and CHC survival."""
