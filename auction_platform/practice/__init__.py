"""Practice auctions, their robot bidders, and the demo's sample members."""
