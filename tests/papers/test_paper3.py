"""Paper 3's rows of the scorecard."""

from dataclasses import replace

from creditlab.datasets import guarantees
from creditlab.papers import paper3


def test_no_row_claims_more_than_a_simulation_can():
    verdicts = [(claim.basis, claim.verdict) for claim in paper3.claims()]
    assert verdicts == [("simulated", "agrees")] * 4 + [("real", "cannot be checked")] * 2


def test_each_finding_can_fail():
    book = guarantees.simulate(n_loans=2000)
    loans = book.loans.rename(
        columns={"management": "marketability", "marketability": "management"}
    )
    macro = book.macro.assign(exchange_rate=2300 - book.macro["exchange_rate"])
    mirrored = replace(book, loans=loans, macro=macro)
    model = mirrored.fit(interactions=[("management", "inflation"), ("management", "stock_index")])
    assert [claim.verdict for claim in paper3.findings(mirrored, model)] == ["differs"] * 3
