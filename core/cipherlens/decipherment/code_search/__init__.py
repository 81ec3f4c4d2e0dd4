"""Read codes: their division, their meanings and the language, searched together and compared by evidence."""
