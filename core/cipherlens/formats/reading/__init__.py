"""Text files as people save them: transcriptions, keys and JSON."""
