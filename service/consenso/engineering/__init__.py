"""An engineer's tools: import, tables, diagrams, exports and schemas."""
