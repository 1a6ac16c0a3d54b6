"""The registry of optimizers. A new one is one file and one entry here."""

from faultcurve.core.optimizers.ant_lion import AntLion
from faultcurve.core.optimizers.auto import Auto
from faultcurve.core.optimizers.base import Optimizer
from faultcurve.core.optimizers.firefly import Firefly
from faultcurve.core.optimizers.pso import ParticleSwarm
from faultcurve.core.optimizers.social_spider import SocialSpider

OPTIMIZERS: dict[str, type[Optimizer]] = {
    optimizer.name: optimizer for optimizer in (Auto, ParticleSwarm, Firefly, AntLion, SocialSpider)
}

__all__ = ["OPTIMIZERS", "AntLion", "Auto", "Firefly", "Optimizer", "ParticleSwarm", "SocialSpider"]
