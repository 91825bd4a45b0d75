"""Other solvers that `matheur compare` can run on a routing instance."""
