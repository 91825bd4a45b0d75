"""HiGHS in worker processes. Its camelCase, string options and status codes stay in here."""
