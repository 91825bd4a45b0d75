"""The compiled inner loops of the p-median searches."""
