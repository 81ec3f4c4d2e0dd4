"""A decoder for each family of files. Each lists a `PageReader` for every page."""
