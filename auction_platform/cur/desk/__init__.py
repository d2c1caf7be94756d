"""What a bidder prepares with: files and plans."""
