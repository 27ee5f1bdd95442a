"""Drawings and pictures to numbers."""
