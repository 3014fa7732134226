"""A generated market for each scheme, and the tour that `chargebook demo` gives of them."""
