"""What each role may see of a CUR auction, built field by field."""
