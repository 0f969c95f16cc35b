"""Tables in, tables out. Nothing here knows about pictures."""
