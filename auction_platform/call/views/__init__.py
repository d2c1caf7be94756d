"""What each role may see of a call auction, built field by field."""
