"""Level crossings, as parts that a regime composes.

Parts: `barriers`, `road_signals`, `triggers`, `announcement`, `protection`, `keeper`, `calling`,
`exclusion`, `release`, `wrong_line`, `tv`, `attendance`, `manual_working`, `maintenance`.
Regimes: `automatic`, `attended`, `train_announced`, `station`. `works` gives each its own.
"""
