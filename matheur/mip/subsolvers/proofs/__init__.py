"""Proofs that hold where a model's numbers mislead HiGHS."""
