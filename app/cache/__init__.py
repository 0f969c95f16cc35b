"""Reduced tables, kept between runs. See docs/scale.md.

Each step of a compile is one entry, under a key made of the code, the step's options, the files
that it names and the keys of the tables that it is given. An entry holds the tables that are small,
the SQL of views, and what the step reported. Any other table is computed again if it is ever read.

`folder` stores entries, `identity` makes keys, `engine` makes tables on demand, `entry` turns a
step's result into an entry and back, and `steps` is what the pipeline calls.
"""
