# Rscript tests/reference/screening.R   (from the repository's root)
# Writes invented firm-years, and R's summaries, univariate logits, Kendall's tau and VIFs of them.
set.seed(3)
n <- 160
leverage <- round(rlnorm(n, -0.4, 0.5), 3)
data <- data.frame(
  leverage = leverage,
  margin = round(0.2 - 0.2 * leverage + rnorm(n, 0, 0.05), 3),
  rating = sample(1:5, n, replace = TRUE),
  liquidity = round(rlnorm(n), 2)
)
data$default <- rbinom(n, 1, plogis(-3 + 2 * leverage + 0.2 * data$rating - 0.3 * data$liquidity))
data$margin[sample(n, 12)] <- NA
data$liquidity[sample(n, 7)] <- NA
data$default[sample(n, 3)] <- NA
predictors <- setdiff(names(data), "default")

one <- function(name) {
  fit <- glm(data$default ~ data[[name]], family = binomial, control = list(epsilon = 1e-14))
  tau <- cor.test(data[[name]], data$default, method = "kendall", exact = FALSE)
  group <- function(value) {
    x <- na.omit(data[[name]][which(data$default == value)])
    list(mean = mean(x), sd = sd(x), n = length(x))
  }
  list(
    screen = list(
      coef = coef(summary(fit))[2, 1], coef_p = coef(summary(fit))[2, 4],
      tau = unname(tau$estimate), tau_p = tau$p.value, n = nobs(fit)
    ),
    solvent = group(0), defaulted = group(1)
  )
}
complete <- na.omit(data[predictors])
vif <- sapply(predictors, function(name) {
  1 / (1 - summary(lm(reformulate(setdiff(predictors, name), name), complete))$r.squared)
})
jsonlite::write_json(
  list(
    data = as.list(data), predictors = sapply(predictors, one, simplify = FALSE),
    correlations = cor(complete), vif = unname(vif), n_complete = nrow(complete)
  ),
  "tests/reference/screening.json", auto_unbox = TRUE, digits = NA, na = "null"
)
