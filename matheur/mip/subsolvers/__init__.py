"""The solvers that methods call: HiGHS on sub-MIPs, LPs and the whole model, and the compiled searches."""
