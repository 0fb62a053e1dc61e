"""Sweeps, validation, experiments and generated examples."""
