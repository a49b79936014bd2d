"""How a rule is declared, and the rules, in a folder for each family."""
