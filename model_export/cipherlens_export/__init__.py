"""Builds what Cipherlens ships: synthetic pages, networks, language models, calibration."""
