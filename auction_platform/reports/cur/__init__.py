"""The parts of the reports that are about CUR auctions."""
