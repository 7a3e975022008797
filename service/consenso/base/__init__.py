"""What every other layer may use: files, units, names, reasons and logs.

`names` says how an element is named: a `Ref` is its area, kind and id, on every protocol. `reasons`
holds what the product has to say as data, and `wording` makes sentences of that. `problems` has the
errors for a user's mistakes, each of which names the cause and the likely mend. `files` reads and
writes the files that people edit.

The rest serves any long-running process: `logs`, `lifetime` for starting and stopping, `chores` for
background work, and `collector` for Python's garbage collector.

The vital process imports this package too, but never `files` or `wording`. So YAML, pydantic and
sentences must stay within those two.
"""
