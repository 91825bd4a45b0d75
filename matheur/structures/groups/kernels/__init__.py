"""The compiled searches of packing and colouring."""
