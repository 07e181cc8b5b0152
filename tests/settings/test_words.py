from seemax.settings.words import setting_words, value_words


def test_a_target_rate_has_its_unit_as_an_option_too():
    assert setting_words("target_rate", is_option=True) == "Target rate (bit/s/Hz)"
    assert value_words("target_rate", 2, is_option=True) == "target rate = 2 bit/s/Hz"


def test_another_option_does_not_borrow_the_unit_of_a_setting():
    assert setting_words("distance_m", is_option=True) == "Distance m"
    assert value_words("distance_m", 2, is_option=True) == "distance m = 2"
