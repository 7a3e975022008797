"""What every other layer may use: files, units, names, reasons and logs."""
