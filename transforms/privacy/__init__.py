"""Small-cell suppression for `privacy.min-users`. See docs/privacy.md.

A step's `Contract` says how its tables are protected, and `pipeline/privacy.py` applies that. A
mark is given the protected copies and nothing else, so a table that nobody protects is never drawn.
"""
