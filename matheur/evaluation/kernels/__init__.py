"""The compiled loops of the evaluator."""
