"""Turns other programs' layouts into plant files. docs/import.md is the manual.

    reading -> network -> chains -> declared -> roles -> detection -> lines -> areas -> speeds
        -> writing -> comparison

A reader (railjson, railml) says only what its file says, as a `Network`. The later steps add
what a plant needs, whatever the format, and note each assumption. `conversion` runs them.
"""
