"""The commands that cli.py gathers: each parses, calls and presents."""
