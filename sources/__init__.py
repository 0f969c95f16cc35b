"""Files, logs and databases as typed tables, and the engines that query them."""
