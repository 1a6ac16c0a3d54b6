"""The mathematics, with no server and no I/O.

>>> series = Series.from_counts([16, 8, 3, 6, 8, 8, 5, 4, 11, 6, 6, 5, 4, 3, 3, 2, 1, 1, 0, 0])
>>> fits = fit_models(series)
>>> rank(fits).entries[0].model
'logistic'
"""

from faultcurve.core.analysis import Analysis, analyse
from faultcurve.core.assessment.criteria import CRITERIA, evaluate
from faultcurve.core.assessment.demonstration import demonstrate
from faultcurve.core.assessment.trend import assess_trend
from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.backlog.defects import TrackedDefect
from faultcurve.core.backlog.questions import forecast_backlog
from faultcurve.core.backlog.tally import make_backlog
from faultcurve.core.catalogue import CATALOGUE
from faultcurve.core.covariates.allocation import Activity
from faultcurve.core.covariates.planning import allocate_effort, forecast_effort
from faultcurve.core.data.series import Series
from faultcurve.core.decision.evidence import DefectEvidence, Evidence
from faultcurve.core.decision.judge import gate, judge
from faultcurve.core.decision.targets import Targets
from faultcurve.core.doubts import Doubt
from faultcurve.core.errors import InvalidInput
from faultcurve.core.estimation.fitting import Fit, fit_models
from faultcurve.core.estimation.optimizers import AntLion, Auto, Firefly, ParticleSwarm, SocialSpider
from faultcurve.core.estimation.settings import FitSettings
from faultcurve.core.forecast import Forecast, TrackRecord, make_forecast, track_record
from faultcurve.core.models import MODELS
from faultcurve.core.models.curve import Curve
from faultcurve.core.ranking import Ranking, RankOptions, rank, rank_all, rank_table
from faultcurve.core.ranking.leaderboard import Leaderboard, leaderboard
from faultcurve.core.results import Notice
from faultcurve.core.standing.waivers import Waiver

__all__ = [
    "CATALOGUE",
    "CRITERIA",
    "MODELS",
    "Activity",
    "Analysis",
    "AntLion",
    "Auto",
    "Backlog",
    "Curve",
    "DefectEvidence",
    "Doubt",
    "Evidence",
    "Firefly",
    "Fit",
    "FitSettings",
    "Forecast",
    "InvalidInput",
    "Leaderboard",
    "Notice",
    "ParticleSwarm",
    "RankOptions",
    "Ranking",
    "Series",
    "SocialSpider",
    "Targets",
    "TrackRecord",
    "TrackedDefect",
    "Waiver",
    "allocate_effort",
    "analyse",
    "assess_trend",
    "demonstrate",
    "evaluate",
    "fit_models",
    "forecast_backlog",
    "forecast_effort",
    "gate",
    "judge",
    "leaderboard",
    "make_backlog",
    "make_forecast",
    "rank",
    "rank_all",
    "rank_table",
    "track_record",
]
