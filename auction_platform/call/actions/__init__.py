"""Everything that changes a call auction, a block request or a bilateral deal."""
