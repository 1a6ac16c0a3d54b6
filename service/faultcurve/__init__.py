"""Software reliability growth as a service. The mathematics alone is in `faultcurve.core`."""

from importlib.metadata import version

__version__ = version("faultcurve")
