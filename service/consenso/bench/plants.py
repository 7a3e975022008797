"""Prints a plant file with a given number of routes."""

from consenso_bench.plants import generate_plant, main

__all__ = ["generate_plant"]

if __name__ == "__main__":
    main()
