"""The language: YAML with positions, option models, params, templates and errors."""
