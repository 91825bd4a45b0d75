"""Many blocks with tight rules of their own, as the people of a roster or the rolls of a cutting plan are."""
