"""The Radar tab: the sea around the ship, beside the light and its countdown."""

import math

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSizePolicy

from core.types.operation import Operation
from core.types.predictor_names import AUTO
from core.types.snapshot import Decision, Snapshot, State
from core.types.wave_update import SeaPicture
from widgets.advisory.radar_bar import radar_words
from widgets.advisory.readout import read_out
from widgets.advisory.view import LightView, footnote, stack
from widgets.common.drawing import label
from widgets.radar.facts import FactsBar, facts_of
from widgets.radar.sea_map import Scene, SeaMap

OLDEST_S = 30.0  # no radar's update counts for longer
OLD, UNUSED, NONE = "OLD WAVES", "NOT IN USE", "NO WAVES"


class RadarView(LightView):
    """The map, the light and the sea's figures. Its owner sets `picture`, which takes time to make."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: SeaPicture | None = None
        self.map, self.facts = SeaMap(), FactsBar()
        self.image_switch = QCheckBox("Radar image")
        self.image_switch.hide()
        key = label("Outlined: high groups, and their time to the ship", "muted")
        key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        key.setFixedHeight(32)
        under, body = QHBoxLayout(), QHBoxLayout()
        under.addWidget(key, 1)
        under.addWidget(self.image_switch)
        sea = stack((self.map, 1))
        sea.addLayout(under)
        body.setSpacing(10)
        body.addLayout(sea, 1)
        body.addLayout(stack((self.status, 6), (self.facts, 1), (footnote(), 0)), 1)
        self._put_under_signs(body)

    def show_snapshot(
        self, snapshot: Snapshot | None, decision: Decision, now_s: float, predictor: str = AUTO
    ) -> None:
        """Draws a snapshot with `decision` in place of its own. `predictor` is the one behind the light."""
        operation, radar = (snapshot.operation, snapshot.radar) if snapshot else (Operation(), None)
        self.status.show_readout(read_out(snapshot, decision, operation, now_s))
        words = radar_words(radar, decision.state, predictor)
        self.radar.show_words(words)
        picture = self.picture if radar else None
        if picture is None or radar is None:
            doubt = NONE
        elif radar.state in ("stale", "malformed") or not -1 < now_s - picture.waves.time_s <= OLDEST_S:
            doubt = OLD
        else:
            doubt = UNUSED if words.warn or decision.state in (State.NO_DATA, State.WARMING_UP) else ""
        self.image_switch.setVisible(picture is not None and picture.waves.update.sight is not None)
        # The groups move on once a second.
        self.map.show_scene(
            Scene(picture, self.image_switch.isChecked(), doubt, 0 if doubt else math.floor(now_s))
        )
        self.facts.show_facts(facts_of(None if doubt == OLD else picture), not doubt)
