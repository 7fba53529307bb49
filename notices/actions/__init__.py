"""Everything that writes notices, receipts and terminals."""
