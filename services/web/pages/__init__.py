"""One module for each page, or for a list and the pages of its rows."""
