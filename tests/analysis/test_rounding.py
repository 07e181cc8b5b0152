import math

import pytest

from seemax.analysis.rounding import told_apart, with_interval


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((70.91, 31.2), "71 ± 31"),
        ((0.25, 0.0104), "0.250 ± 0.010"),
        ((0.25, 0.0999), "0.25 ± 0.10"),
        ((12345.6, 314), "12350 ± 310"),
        ((-0.004, 0.3), "0.00 ± 0.30"),
        ((0.123456, 1e-17), "0.1235"),
        ((6.04e-15, 1.23e-15), "(6.0 ± 1.2)e-15"),
        ((-2.5e9, 3e7), "(-2.500 ± 0.030)e9"),
        ((0, 0), "0"),
        ((2.5, math.nan), "2.5"),
        ((math.nan, math.nan), "-"),
        ((0.5, 0.263, (0.2366, 0.7634)), "0.50 (0.24 to 0.76)"),
    ],
)
def test_a_value_has_the_digits_that_its_interval_warrants(numbers, text):
    assert with_interval(*numbers) == text


def test_positions_get_the_digits_that_tell_them_apart():
    assert told_apart([0, 1 / 3, 20]) == ["0", "0.333333", "20"]
    assert told_apart([28e9, 28e9 + 15e3]) == ["2.8e+10", "2.800002e+10"]
