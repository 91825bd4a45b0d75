"""Sites that open, and customers that each go to an open one."""
