"""A program in the terms of IEC 61131-3, written as Structured Text or as PLCopen XML."""
