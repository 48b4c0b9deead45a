"""What a result is made of: tables, styles, formulas, charts and pictures."""
