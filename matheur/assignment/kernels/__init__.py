"""The compiled parts of the shared assignment searches."""
