"""The hash-linked record of each auction, and the signatures on what members are given."""
