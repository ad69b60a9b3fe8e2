"""The sweep for a station that is flat but for a few links."""
