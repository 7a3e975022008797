"""Orders as they are typed, and who may give them."""

import pytest

from consenso.apps.ctc.address_space import about_order
from consenso.apps.ctc.orders import ORDERS, make_order, objection, parse_order
from consenso.base.problems import Mistake
from consenso.dispatching.orders import Describe, Erase, ExpectLate, Hold, SwitchAutomatic
from consenso.protocol.roles import Identity, Role
from support.plants import ROOT


@pytest.mark.parametrize(
    ("typed", "order"),
    [
        ("hold 7 Bra", Hold("7", "Bra")),
        ("Hold held=no 7", Hold("7", held=False)),
        ("switch-automatic signal Alba/S1 no", SwitchAutomatic("signal", "Alba/S1", False)),
        ("ExpectLate 7 delay_s=90", ExpectLate("7", 90)),
        ("Describe Alba/S1 a=b", Describe("Alba/S1", "a=b")),
    ],
)
def test_an_order_takes_its_values_in_order_or_by_name(typed, order):
    name, *words = typed.split()
    assert parse_order(name, words) == order


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        ("Hlod 7", "Did you mean 'Hold'"),
        ("FixMeet 7", "lacks its other. Write it like: FixMeet TRAIN OTHER"),
        ("Erase 7 8", "no place for '8'"),
        ("Erase 7 train=8", "no place for 'train=8'"),
        ("ExpectLate 7 soon", "must be a number"),
        ("ExpectLate 7 nan", "finite"),
        ("SwitchAutomatic line Alba no", "cannot take that"),
    ],
)
def test_a_mistyped_order_is_told_what_is_wrong(typed, complaint):
    name, *words = typed.split()
    with pytest.raises(Mistake, match=complaint):
        parse_order(name, words)


def test_a_page_cannot_send_a_value_of_another_type_or_name():
    for fields in ({"train": 7.0}, {"train": "7", "colour": "red"}, {"train": "7" * 501}):
        with pytest.raises(Mistake):
            make_order("Hold", fields)


def test_orders_need_the_dispatchers_role_and_keep_to_the_users_stations():
    others = Identity("anna", frozenset(Role) - {Role.DISPATCHER})
    assert objection(others, Hold("7")).code == "lacks-dispatcher-role"
    assert objection(Identity("dco", frozenset({Role.DISPATCHER})), Erase("7")) is None
    local = Identity("bruno", frozenset({Role.DISPATCHER}), frozenset({"Alba"}))
    own = [Hold("7", "Alba"), Describe("Alba/S1", "7"), SwitchAutomatic("signal", "Alba/S1", True)]
    assert [objection(local, order) for order in own] == [None] * 3
    for order in (Hold("7", "Bra"), Erase("7"), SwitchAutomatic("train", "Alba", False)):
        assert objection(local, order).code == "user-works-elsewhere"


def test_every_order_is_described_and_in_the_manual():
    manual = (ROOT / "docs" / "dispatching.md").read_text(encoding="utf-8")
    assert [name for name in ORDERS if about_order(name).startswith("about-")] == []
    assert [name for name in ORDERS if f"| `{name}` |" not in manual] == []
