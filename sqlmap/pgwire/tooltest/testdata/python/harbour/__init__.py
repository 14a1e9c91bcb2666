"""A Django app that has only migrations."""
