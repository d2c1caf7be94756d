"""The pages of call, block and volume auctions."""
