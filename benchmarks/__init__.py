"""Tailwise against its peers, on the same instances in the same run. docs/benchmarks.md has the protocol."""
