"""Charts on matplotlib axes. This needs the extra `plot`."""

from fpmsp_core.report.renderers.charts import ga_progress, gantt, tfns

__all__ = ["ga_progress", "gantt", "tfns"]
