"""The explorer's tables as HTML: one model's estimates, and the paper's Table 7."""

from functools import cache

import pandas as pd

from creditlab import display
from creditlab.datasets import shipping
from creditlab.models.journal import STAR_NOTE, Column, Entry, JournalTable, coefficient_text, stars
from creditlab.models.logit import LogitFit
from creditlab.models.logit_fit import p_text
from creditlab.papers import published


def estimates_html(fit: LogitFit) -> str:
    shown = fit.table.iloc[[*range(1, 1 + len(fit.predictors)), 0]]
    columns = {
        "Coefficient": [coefficient_text(c) + stars(p) for c, p in shown[["coef", "p"]].values],
        "Std. error": [coefficient_text(se) for se in shown["se"]],
        "p": [p_text(p) for p in shown["p"]],
        "Odds ratio": [
            *(
                display.number(v, ",.0f" if 100 <= v < 1e7 else "#.3g")
                for v in fit.odds_ratios["odds_ratio"]
            ),
            "",
        ],
        "Marginal effect": [*map(coefficient_text, fit.marginal_effects["effect"]), ""],
    }
    table = pd.DataFrame(columns, [fit.labels[term] for term in shown.index])
    errors = "Errors assume independent rows."
    if fit.cluster is not None:
        errors = f"Errors are clustered by {fit.labels[fit.cluster]} ({fit.n_clusters:,} clusters)."
    notes = [
        f"{errors} {STAR_NOTE}",
        "For one unit more of a predictor, the odds ratio multiplies the odds of default, and the "
        "marginal effect is the average slope of its probability.",
    ]
    if fit.effect_terms:
        notes.append(f"The effects of {fit.labels[fit.fixed_effects]} are in the exported table.")
    return display.result_html("Estimates", fit.basis, display.table_html(table), notes)


@cache
def table_7() -> JournalTable:
    printed = published.table(1, "table7")
    columns = []
    for model, rows in printed.groupby("model"):
        entries = {r.ratio: Entry(r.coef, r.se, "*" * r.stars) for r in rows.itertuples()}
        foot = {"Observations": f"{rows['n'].iloc[0]:,}"}
        columns.append(Column(model, [entries.get(name) for name in shipping.PREDICTORS], foot))
    notes = [
        f"Clustered standard errors in brackets. {STAR_NOTE}",
        "The paper prints no intercept and no year effects, so no probability follows from it.",
        printed.attrs["source"],
    ]
    terms = [shipping.LABELS[name] for name in shipping.PREDICTORS]
    return JournalTable("The paper's Table 7", terms, columns, notes, "published")
