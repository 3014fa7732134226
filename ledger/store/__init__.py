"""The tables, the hash-chained journal and the statements that read and write them."""
