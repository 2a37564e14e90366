"""Paik, Ko and Kim (VRPTW, mixed fleet): a genetic algorithm with one row a vehicle."""
