"""A ship and how it answers waves."""

from core.vessel.coefficients import Coefficients
from core.vessel.rao_table import RaoTable
from core.vessel.vessel import Vessel, encounter_rad_s

__all__ = ["Coefficients", "RaoTable", "Vessel", "encounter_rad_s"]
