"""The vital process: the scan loop, and the supervision of its gateway."""
