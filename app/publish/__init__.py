"""From a chart to a page: updating wikis, snippets to paste, site builders and the gallery."""
