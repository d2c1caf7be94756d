"""What others hold against the host: a member's receipts, checkpoints and statements, and the witness's copy."""
