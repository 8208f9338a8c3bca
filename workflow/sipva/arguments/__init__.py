"""Check what the user says of a planet."""
