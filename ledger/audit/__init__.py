"""Ways to question the ledger: as it was, as it might be, against an invoice, and in other tools. None writes."""
