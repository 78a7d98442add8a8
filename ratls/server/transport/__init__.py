"""The connection to the client: messages, capabilities, positions and URIs."""
