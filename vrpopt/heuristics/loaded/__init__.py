"""`ga` and `tabu` for instances with items."""
