"""Comparing two versions of a project."""
