"""An experiment's algorithms as methods: with their parameters, options and environments."""
