"""Call, block and volume auctions (Circular 04/2006)."""
