"""The public commands of the benchmark: `python -m consenso.bench`, `.plants` and `.large_station`.

Each only hands over to the package `consenso_bench`, which is installed beside this one. That
package measures the product from outside, so it belongs to none of the product's layers.
"""
