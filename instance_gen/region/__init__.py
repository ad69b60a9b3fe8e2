"""Jobs with uncertain durations."""
