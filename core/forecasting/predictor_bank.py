"""Every predictor by name, from motion alone or with the wave radar and buoys."""

import numpy as np

from core.forecasting.buoys import BuoyFusion, Buoys
from core.forecasting.forecast import Forecast
from core.forecasting.forecaster import Forecaster
from core.forecasting.radar import Radar
from core.forecasting.witnesses import Witnesses
from core.motion.history import History
from core.motion.screening import FURTHER, WIDTH
from core.predictors import AUTO, WAVES
from core.types.samples import CHANNELS, Array
from core.types.wave_update import RadarSettings, RadarStatus

WARM_UP_S = 180.0
_SPARE_S = 90.0  # the longest gap that is bridged, and the recovery from it


class PredictorBank:
    """The forecaster from motion, and the wave radar and buoys that may add to it."""

    def __init__(self) -> None:
        self.forecaster: Forecaster | None = None
        self.radar: Radar | None = None
        self.buoys: Buoys | None = None
        self._fusion: BuoyFusion | None = None
        self._noise, self._witnesses = np.zeros(WIDTH), Witnesses()
        self._outgrown: Forecaster | None = None
        self._spare: Forecaster | None = None  # for the columns before the last change, which may come back
        self._spare_until_s = 0.0

    def forget(self) -> None:
        """Drops the fits and their calibration, because the history that they rest on is gone."""
        self.forecaster = self._outgrown = self._spare = None

    def rebuild(self) -> None:
        """Drops the fits, because forecasts must reach elsewhere. The next ones inherit the calibration."""
        self.forecaster, self._spare, self._outgrown = None, None, self.forecaster or self._outgrown

    def take_waves(self, now_s: float, history: History, settings: RadarSettings, reach_s: float) -> None:
        """Lets the radar take up its updates that are due."""
        if self.radar and self.radar.take(now_s, history, settings, reach_s) and self.forecaster:
            self.forecaster.put_off_fits()

    def update(
        self,
        now_s: float,
        history: History,
        needed: list[int],
        reach_s: float,
        noise: Array,
        rehearsal_s: float,
        left_out: set[int],
    ) -> None:
        """Catches up with the history. `noise` is each column's σ. A new forecaster rehearses first."""
        # Rates are worth having, but not at the price of most of the history.
        enough = [WARM_UP_S / history.step_s, max(WARM_UP_S / history.step_s, history.length(needed) / 3)]
        columns = [
            column for column in range(WIDTH) if history.usable[column] >= enough[column >= len(CHANNELS)]
        ]
        columns = [column for column in columns if column not in left_out]
        motion = [column for column in columns if column < len(CHANNELS)]
        columns = [each for each in columns if each < FURTHER or self._witnesses.tells(history, motion, each)]
        if now_s > self._spare_until_s:
            self._spare = None
        if (last := self.forecaster) is None or last.columns != columns:
            spare = self._spare if self._spare and self._spare.columns == columns else None
            self.forecaster = spare or Forecaster(history, columns, reach_s, rehearsal_s, self._outgrown)
            if last:
                self.forecaster.surprised_s = max(self.forecaster.surprised_s, last.surprised_s)
            self._outgrown, self._spare, self._spare_until_s = None, last, now_s + _SPARE_S
        assert self.forecaster
        self.forecaster.update(history)
        self._noise = noise
        if self.radar:
            self.radar.issue(now_s, history, self.forecaster)
        if self.buoys and (own := self.forecaster.forecast(AUTO, noise)):
            if self._fusion is None or self._fusion.forecaster is not self.forecaster:
                self._fusion = BuoyFusion(self.forecaster, history)
            base = (self.radar.forecast(now_s, own, False) if self.radar else None) or own
            self._fusion.update(history, self.buoys.foresight, base, own.scale)
        else:
            self._fusion = None

    @property
    def with_buoys(self) -> BuoyFusion | None:
        """The blend with the buoys, while they add to `auto`."""
        fusion = self._fusion
        current = fusion and fusion.forecast and fusion.forecaster is self.forecaster
        return fusion if current and self.buoys and self.buoys.foresight else None

    def sight_s(self, predictor: str, now_s: float, horizon_s: float) -> float:
        """How far ahead single waves are seen, up to the horizon."""
        if self.radar and self.radar.status(now_s).in_use:
            return horizon_s
        return min(self.with_buoys.sight_s, horizon_s) if self.with_buoys and predictor == AUTO else 0.0

    def forecast(self, predictor: str, now_s: float) -> Forecast | None:
        """That predictor's newest forecast, if it has one."""
        name = AUTO if predictor == WAVES else predictor
        forecast = self.forecaster.forecast(name, self._noise) if self.forecaster else None
        if forecast is None or name != AUTO:
            return forecast
        if predictor == AUTO and self.with_buoys:
            return self.with_buoys.forecast
        helped = self.radar.forecast(now_s, forecast, predictor == WAVES) if self.radar else None
        return helped or (forecast if predictor == AUTO else None)

    def hindcast(self, history: History | None, time_s: float) -> Forecast | None:
        """A forecast from motion alone as of an earlier time, by the present fit. It is never scored."""
        return self.forecaster.hindcast(history, time_s, self._noise) if self.forecaster and history else None

    def failure(self, predictor: str) -> str:
        """Why that predictor's fit failed, or nothing."""
        return self.forecaster.failures.get(predictor, "") if self.forecaster else ""

    def radar_status(self, now_s: float) -> RadarStatus | None:
        """Whether the wave radar is in use; None if there is none."""
        return self.radar.status(now_s) if self.radar else None

    def why_no_waves(self, now_s: float) -> str:
        """Why there is no forecast from the radar, in the operator's words."""
        status = self.radar_status(now_s)
        return status.note.removesuffix(": motion alone") if status else "There is no wave radar"

    def trusted_s(self, predictor: str, channels: list[str], now_s: float) -> float | None:
        """The lead up to which that predictor has lately had skill in all of `channels`."""
        if self.forecaster is None or not set(channels) <= set(self.forecaster.channels):
            return None
        horizon_s = 0.0 if predictor == WAVES else self.forecaster.trusted_s(predictor, channels)
        places = [self.forecaster.channels.index(name) for name in channels]
        if predictor == AUTO and self.with_buoys:
            horizon_s = max(horizon_s, self.with_buoys.trusted_s(places))
        if self.radar and predictor in (AUTO, WAVES) and self.radar.status(now_s).in_use:
            return max(horizon_s, self.radar.trusted_s(places, predictor == WAVES))
        return horizon_s

    def surprised_s(self) -> float:
        """When the motion last strayed far outside the forecast."""
        return self.forecaster.surprised_s if self.forecaster else -np.inf
