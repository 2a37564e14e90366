"""Set partitioning: choose among whole routes (Gilmanova and Bronshtein, model 6 to 9)."""
