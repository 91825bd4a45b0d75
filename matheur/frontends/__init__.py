"""Models, files and tables: to the forms that methods work on, and back."""
