"""The control table: for each route, what it locks, what it needs and which routes it excludes.

On a railway this table is drawn up first, and the interlocking is built from it. Here `plant`
derives the routes from the track, and the table only shows them, for an engineer to check.

`control_table` gives each route as a record for JSON, or as cells of text. `table_page` sets those
cells as a printable page, with a table for each station.
"""
