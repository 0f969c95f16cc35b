"""Holding a chart to `privacy.min-users`. See docs/privacy.md.

A step that can protect a table adds a protected copy of it, and says so in its `Contract`. Under
`privacy` a mark is given those copies and nothing else, so what nobody protects is never drawn.
"""
