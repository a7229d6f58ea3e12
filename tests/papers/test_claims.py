import math

import pytest

from creditlab.papers.claims import numeric_claim, qualitative_claim, unchecked_claim


def numeric(ours, tolerance=0.1, published=1.0, **options):
    return numeric_claim(
        1, "A figure", published=published, ours=ours, basis="real", tolerance=tolerance, **options
    )


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        (1.05, "agrees"),
        (1.1, "agrees"),
        (0.9, "agrees"),
        (1.1001, "differs"),
        (0.8, "differs"),
        (math.nan, "differs"),
        (math.inf, "differs"),
        (None, "cannot be checked"),
    ],
)
def test_the_verdict_follows_from_the_gap(ours, verdict):
    assert numeric(ours).verdict == verdict


def test_a_relative_tolerance_is_a_share_of_the_published_value():
    assert numeric(-215, published=-200, relative=True).verdict == "agrees"
    assert numeric(-225, published=-200, relative=True).verdict == "differs"


def test_values_and_tolerances_are_worded():
    assert numeric(1, relative=True).tolerance_text == "± 10%"
    assert numeric(1, 0.03, spec=".1%").tolerance_text == "± 3 points"
    assert numeric(1, 5e-5).tolerance_text == "± 0.00005"
    assert numeric(1, 0).tolerance_text == "exact"
    assert numeric(-0.5, spec=".2f").ours_text == "−0.50"
    assert numeric(1415).ours_text == "1,415"


@pytest.mark.parametrize(("holds", "verdict"), [(True, "agrees"), (False, "differs")])
def test_a_qualitative_claim_follows_its_criterion(holds, verdict):
    claim = qualitative_claim(
        1, "<b>", published="A", ours="B", basis="simulated", criterion="same", holds=holds
    )
    assert claim.verdict == verdict
    assert "<b>" not in claim._repr_html_()


def test_an_unchecked_claim_keeps_its_reason():
    claim = unchecked_claim(2, "A test", published="yes", basis="real", reason="Private data.")
    assert (claim.verdict, claim.ours_text, claim.note) == (
        "cannot be checked",
        "–",
        "Private data.",
    )
