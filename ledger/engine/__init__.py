"""One path for every change: file the facts, assess the subjects they touch, and post the difference."""
