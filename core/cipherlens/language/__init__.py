"""Alphabets and character n-gram models."""
