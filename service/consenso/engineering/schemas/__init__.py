"""JSON Schemas of the files that users write, for their editors.

The schemas come from the pydantic models that load those files, so they cannot fall behind them.
`generator` adapts pydantic's own generator to describe the text that a user types, rather than
the value that it becomes. `scalars` has the pattern for each kind of single value, such as a time
with its unit, and descriptions.toml has what an editor shows for each key. `documents` puts
together the schema of each kind of file.

A schema only helps with typing. The loaders still check everything, and much that a schema cannot
see, such as whether a signal's track exists.
"""
