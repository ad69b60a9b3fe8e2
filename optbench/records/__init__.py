"""What is known of a run, how results are ranked, and what the verbs return."""
