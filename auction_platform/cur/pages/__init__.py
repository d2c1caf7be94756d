"""The pages of a CUR auction, for the public, members, the operator and the regulator."""
