"""Zhu (VRPSDP): a genetic algorithm with a roulette wheel of many rounds."""
