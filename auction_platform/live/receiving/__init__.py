"""Taking bids and orders: batches, idempotency and receipts."""
