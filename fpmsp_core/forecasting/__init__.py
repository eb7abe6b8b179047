"""The distribution of a plan's finish, computed with a bound on its error."""

from fpmsp_core.forecasting.finish import Forecast, forecast

__all__ = ["Forecast", "forecast"]
