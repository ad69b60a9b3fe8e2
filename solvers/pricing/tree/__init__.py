"""The search behind ``exact``, ``ranges`` and ``curve``, and its two trees."""
