"""Alphabets, character n-gram models and word models."""
