"""The market in whole numbers, and best prices for given sites."""
