"""Speed, measured beside the peers in one run. `python -m benchmarks` rewrites the tables in docs/performance.md."""
