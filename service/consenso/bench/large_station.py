"""Prints a plant file of one large station."""

from consenso_bench.large_station import generate_large_station, main

__all__ = ["generate_large_station"]

if __name__ == "__main__":
    main()
