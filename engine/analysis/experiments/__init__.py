"""The paper's experiments: many samples from a known distribution, scored on fresh draws."""
