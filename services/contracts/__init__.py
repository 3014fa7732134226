"""What other systems are promised: the shapes of answers and outgoing events, as JSON Schema and AsyncAPI."""
