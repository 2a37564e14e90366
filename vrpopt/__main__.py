"""`python -m vrpopt` runs the command line."""

from vrpopt.cli import main

if __name__ == "__main__":
    main()
