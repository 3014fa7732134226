"""Redis Streams: the broker, and the consumers that read from it."""
