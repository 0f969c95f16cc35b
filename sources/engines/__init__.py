"""The query engines, DuckDB and Spark, behind one interface."""
