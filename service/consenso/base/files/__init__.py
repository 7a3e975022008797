"""Reading what people write, and writing what they open in other programs."""
