"""Cities whose bus routes may be electrified."""
