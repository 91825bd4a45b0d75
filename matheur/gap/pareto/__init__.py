"""The front of cost against balance: the largest agent load less the smallest."""
