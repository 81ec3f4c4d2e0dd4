"""Made-up hands and pages with known answers, for training, calibration and tests."""
