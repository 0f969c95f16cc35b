"""The tables of `loyalty-bin` and of the mark, as the users that one chart shows."""
