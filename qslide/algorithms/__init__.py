"""The quantum algorithms, each written once for all engines."""
