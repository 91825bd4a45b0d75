"""From bytes to arrays and back: text, tables, MPS and LP files, and solution files."""
