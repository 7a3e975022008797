import pytest

from consenso import api
from consenso.plant.model import parse_plant
from consenso_bench.plants import generate_plant

pytestmark = pytest.mark.computes


@pytest.mark.parametrize(("wanted", "routes"), [(1, 24), (60, 60), (130, 130)])
def test_a_generated_plant_has_its_routes_and_passes_the_checks(wanted, routes):
    plant = parse_plant(generate_plant(wanted))
    assert len(plant.routes) == routes
    assert api.check_plant(plant) == []


def test_a_plant_with_no_route_is_refused():
    with pytest.raises(ValueError, match="at least one route"):
        generate_plant(0)
