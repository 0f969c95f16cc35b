"""The public name of the class that `wakeline.compile` returns."""

from wakeline.pipeline.chart import Chart

__all__ = ["Chart"]
