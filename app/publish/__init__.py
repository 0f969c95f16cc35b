"""From a chart to a page: snippets for wikis, and the gallery site."""
