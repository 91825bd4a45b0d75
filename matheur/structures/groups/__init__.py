"""Items that go into interchangeable groups: bin packing, colouring and identical machines."""
