"""One folder for each mark, with the rooms `options`, `data`, `layout`, `text` and `views`."""
