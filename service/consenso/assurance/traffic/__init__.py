"""A dispatcher that keeps simulated trains moving."""
