"""Data that is elsewhere: databases, lakes, clouds, URLs and sites."""
