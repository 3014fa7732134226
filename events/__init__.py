"""What comes in: the event contracts, and the readers of users' files."""
