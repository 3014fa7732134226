"""What is owed: the rules, the journal and the use cases over them."""
