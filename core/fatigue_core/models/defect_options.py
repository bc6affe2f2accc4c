"""The options of the models that know the size of defects."""

from fatigue_core.data.messages import tr
from fatigue_core.models.declaration import Number

# In µm.
SIZES = (1.0, 1e6)
ONE_DEFECT = Number(
    name="defect",
    label=tr("Defect size"),
    unit="µm",
    accepts=SIZES,
    blank=tr("all sizes"),
    help=tr("Draw the curves for this one defect size. Left empty, they hold over all defects."),
)
VOLUME_RATIO = Number(
    name="volume_ratio",
    label=tr("Volume ratio"),
    default="1",
    accepts=(1e-6, 1e12),
    help=tr("The highly stressed volume of the part divided by that of a specimen. Larger holds larger defects."),
)
