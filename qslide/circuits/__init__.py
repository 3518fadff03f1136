"""Qiskit circuits for a Grover search over a table, and their gate counts."""
