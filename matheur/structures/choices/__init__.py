"""Any model of choices: each shift, item or task takes an option, and the other variables follow."""
