"""Runs the rules, places and filters their findings, and applies their fixes."""
