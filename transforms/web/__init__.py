"""Web logs to pages and links, after Pascual-Cid et al., "WET", sections 4 and 5."""
