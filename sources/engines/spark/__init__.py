"""Apache Spark as the engine. pyspark is an optional extra, imported only from here."""
