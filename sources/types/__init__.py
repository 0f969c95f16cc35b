"""From untyped columns to ids, numbers and times."""
