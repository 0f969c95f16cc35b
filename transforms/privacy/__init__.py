"""Small-cell suppression for `privacy.min-users`. See docs/privacy.md.

A step declares in its `Contract` how each of its tables is protected. Under `privacy` a mark is
given the protected copies and nothing else, so a table that nobody protects is never drawn.
"""
