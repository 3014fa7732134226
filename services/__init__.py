"""What runs: the command line, the workers and the demo."""
