"""The kinds of point machine. A derailer is one too, and lies normal when it is on the rail.

`motor` throws points and `hand` frees their key. Both are a `PointsCircuit`, which is all that the
other rules know. `position` says where motor points lie, and `trailing` when that can no longer be
believed. `points_key` is each station's sealed key for points that have failed.

`laying` gives each machine of a plant its kind.
"""
