"""CUR auctions. A § in this package is a paragraph of Circular 01/2019."""
