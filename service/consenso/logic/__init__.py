"""The rules: a plant goes in, and its image comes out."""
