"""The mathematics, with no server and no I/O.

>>> series = Series.from_counts([16, 8, 3, 6, 8, 8, 5, 4, 11, 6, 6, 5, 4, 3, 3, 2, 1, 1, 0, 0])
>>> fits = fit_models(series)
>>> rank(fits).entries[0].model
'logistic'
"""

from faultcurve.core.basics import InvalidInput, Notice
from faultcurve.core.criteria import CRITERIA, evaluate
from faultcurve.core.curve import Curve
from faultcurve.core.fitting import Fit, fit_models
from faultcurve.core.models import MODELS
from faultcurve.core.optimizers import AntLion, Auto, Firefly, ParticleSwarm, SocialSpider
from faultcurve.core.ranking import Ranking, RankOptions, rank, rank_all, rank_table
from faultcurve.core.series import Series
from faultcurve.core.settings import FitSettings

__all__ = [
    "CRITERIA",
    "MODELS",
    "AntLion",
    "Auto",
    "Curve",
    "Firefly",
    "Fit",
    "FitSettings",
    "InvalidInput",
    "Notice",
    "ParticleSwarm",
    "RankOptions",
    "Ranking",
    "Series",
    "SocialSpider",
    "evaluate",
    "fit_models",
    "rank",
    "rank_all",
    "rank_table",
]
