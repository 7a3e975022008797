"""The hour's check must notice each way in which a number can be wrong."""

import pytest

from consenso.assurance.sim.reports import TrainReport
from consenso.dispatching.ctc import Ctc
from consenso.plant.model import load_plant
from ctc_hour.describing import GRACE_S, NumberCheck
from ctc_hour.run import PLANT_FILE

BERTHS = Ctc(load_plant(PLANT_FILE)).berths
R1 = TrainReport("R1", 80, ["A-B/Sections/L1"], "Buriasco/Signals/H1", False, False, False)


@pytest.mark.parametrize(
    ("shown", "lost"),
    [
        ({"Buriasco/H1": ["R1"]}, set()),
        ({}, {"R1"}),
        ({"Airasca/S1": ["R1"]}, {"R1"}),
        ({"Airasca/H2": ["R1"]}, {"R1"}),
        ({"Buriasco/H1": ["*001"]}, {"R1", "*001"}),
        ({"Buriasco/H1": ["R1"], "Cavour/S1": ["R2"]}, {"R2"}),
    ],
)
def test_a_number_is_lost_once_it_has_been_wrong_for_too_long(shown, lost):
    check = NumberCheck(BERTHS)
    check.compare(0, [R1], shown)
    assert check.lost == {}
    check.compare(GRACE_S + 1, [R1], shown)
    assert check.lost.keys() == lost
