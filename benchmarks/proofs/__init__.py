"""Proofs against brute force: `python -m benchmarks.proofs`. The tests run a seeded share of the same studies."""
