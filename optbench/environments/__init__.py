"""Other Pythons and packages in which a method runs: building them, and asking what they hold."""
