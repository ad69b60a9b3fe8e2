"""The command line: arguments, text for people, and the starter folder."""

from optbench.cli.app import build_parser, main

__all__ = ["build_parser", "main"]
