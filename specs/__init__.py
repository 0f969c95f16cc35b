"""The templates that `extends` and `wakeline new` find by name."""
