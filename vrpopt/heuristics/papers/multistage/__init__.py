"""Wang, Jin and Han (LCVRP): assignment by size, then 2-opt, then tabu search."""
