"""Benchmarks, the soak test and the fuzzer. See docs/performance.md."""
