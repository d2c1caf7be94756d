"""The parts of the reports that are about call, block and volume auctions."""
