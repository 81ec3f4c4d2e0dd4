"""`cipherlens batch`: a whole manuscript, read with one key. The command is the only public part."""
