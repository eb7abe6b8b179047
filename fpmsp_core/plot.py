"""Charts on matplotlib axes. This needs the extra `plot`."""

from fpmsp_core.report.renderers.charts import chances, ga_progress, gantt, tfns

__all__ = ["chances", "ga_progress", "gantt", "tfns"]
