"""Data that is elsewhere: databases, URLs and sites."""
