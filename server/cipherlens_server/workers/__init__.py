"""Solving happens in worker processes, one request each, so the process that speaks HTTP stays free and safe."""
