"""A soft interlocking for Italian stations and level crossings. Not certified."""
