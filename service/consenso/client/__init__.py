"""An ordinary OPC UA client of a running plant. It needs no plant file."""
