from hypothesis import given
from hypothesis import strategies as st

from consenso.kernel.image.columns import all_within, pack_numbers


@given(st.data(), st.integers(-(2**29), 0), st.integers(0, 2**30), st.sampled_from([0, 4095, 9000]))
def test_a_column_is_within_its_range_just_when_each_number_is(data, least, limit, padding):
    edges = st.sampled_from([least - 1, least, -1, 0, limit - 1, limit, -(2**31), 2**31 - 1])
    numbers = [least] * padding + data.draw(st.lists(edges | st.integers(least, limit), max_size=4))
    expected = all(least <= number < limit for number in numbers)
    assert all_within(pack_numbers(numbers), least, limit) == expected
