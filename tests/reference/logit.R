# Writes logit_panel.csv (invented) and logit.json. From this folder:
#   Rscript logit.R PATH/TO/polish_5year.arff
suppressMessages({library(sandwich); library(pROC); library(jsonlite)})

set.seed(20)
panel <- expand.grid(year = 2010:2017, firm = sprintf("F%02d", 1:70))
panel <- panel[runif(nrow(panel)) < 0.9, ]
n <- nrow(panel)
frailty <- rnorm(70)[as.integer(panel$firm)]
panel$profit <- round(rnorm(n, 0.03, 0.08), 4)
panel$debt <- round(exp(rnorm(n, -0.5, 0.4) + 0.2 * frailty), 4)
panel$cover <- round(rt(n, 2) * 3, 3)
panel$size <- round(rnorm(n, 5e6, 1e6))
panel$noise <- round(rnorm(n), 3)
panel$proxy <- round(panel$debt - 6 * panel$profit + rnorm(n, 0, 0.2), 3)
odds <- -2.4 - 12 * panel$profit + 1.8 * panel$debt - 0.06 * panel$cover + 0.6 * frailty +
  0.3 * sin(panel$year)
panel$default <- rbinom(n, 1, plogis(odds))
panel$default[panel$year == 2012] <- 0
panel$rating <- pmin(pmax(round(odds + rnorm(n)), -4), 1)
panel$profit[sample(n, 12)] <- NA
panel$firm[sample(n, 3)] <- NA
write.csv(panel, "logit_panel.csv", row.names = FALSE, quote = FALSE, na = "")

tight <- glm.control(epsilon = 1e-14, maxit = 200)
# glm's covariance uses the weights of the last step but one, so start again from the solution.
logit <- function(formula, data) {
  first <- suppressWarnings(glm(formula, binomial, data, control = tight))
  stopifnot(first$converged)
  suppressWarnings(glm(formula, binomial, data, start = coef(first), control = tight))
}
describe <- function(fit, v = vcov(fit)) {
  se <- sqrt(diag(v))
  b <- coef(fit)
  list(n = nobs(fit), coef = b, se = se, z = b / se, p = 2 * pnorm(-abs(b / se)),
       ci_low = b - qnorm(0.975) * se, ci_high = b + qnorm(0.975) * se,
       log_likelihood = c(logLik(fit)), aic = AIC(fit), bic = BIC(fit),
       pseudo_r2 = 1 - fit$deviance / fit$null.deviance)
}
wald <- function(fit, v, k) {
  w <- c(coef(fit)[k] %*% solve(v[k, k], coef(fit)[k]))
  c(w, length(k), pchisq(w, length(k), lower.tail = FALSE))
}
curve <- function(y, s) roc(y, s, levels = 0:1, direction = "<")
clip <- function(x, share) pmin(pmax(x, quantile(x, share)), quantile(x, 1 - share))
out <- list()

complete <- panel[!is.na(panel$profit), ]
plain <- logit(default ~ profit + debt + cover + size, complete)
out$plain <- describe(plain)

used <- complete[!is.na(complete$firm) & complete$year != 2012, ]
used$firm <- as.character(used$firm)
full <- logit(default ~ profit + debt + cover + factor(year), used)
v <- vcovCL(full, cluster = used$firm)
out$clustered <- describe(full, v)
out$clustered$fitted <- head(fitted(full), 20)
out$wald <- list(predictors = wald(full, v, 2:4), years = wald(full, v, 5:10))

# Marginal effects, with a complex-step Jacobian in place of a derived formula.
design <- model.matrix(full)
effects <- function(b) {
  e <- exp(design %*% b)
  mean(e / (1 + e)^2) * b[2:4]
}
b <- coef(full)
jacobian <- sapply(seq_along(b), function(j) Im(effects(b + 1e-20i * (seq_along(b) == j))) / 1e-20)
out$marginal <- list(effect = effects(b), se = sqrt(diag(jacobian %*% v %*% t(jacobian))))

clipped <- transform(complete, profit = clip(profit, 0.05), cover = clip(cover, 0.05))
out$winsorised <- describe(logit(default ~ profit + cover, clipped))

tied <- curve(complete$default, complete$rating)
smooth <- curve(complete$default, complete$proxy)
paired <- roc.test(tied, smooth, method = "delong", paired = TRUE)
counts <- function(r, ...) unlist(coords(r, ..., ret = c("tp", "fp", "fn", "tn")))
out$roc <- list(
  auc = c(auc(tied), auc(smooth)), se = sqrt(c(var(tied), var(smooth))), ci = ci.auc(tied)[c(1, 3)],
  z = paired$statistic, p = paired$p.value,
  youden = counts(smooth, "best", best.method = "youden"),
  cost = counts(smooth, "best", best.weights = c(7.3, mean(complete$default))),
  rates = unlist(coords(tied, -1.5, input = "threshold",
                        ret = c("accuracy", "sensitivity", "fnr", "fpr", "precision"))))

p <- fitted(plain)
group <- cut(p, quantile(p, 0:10 / 10), include.lowest = TRUE)
seen <- tapply(complete$default, group, sum)
expected <- tapply(p, group, sum)
size <- c(table(group))
statistic <- sum((seen - expected)^2 / expected + (seen - expected)^2 / (size - expected))
wilson <- mapply(function(x, n) suppressWarnings(prop.test(x, n, correct = FALSE))$conf.int, seen, size)
out$calibration <- list(n_obs = size, n_defaults = c(seen), predicted = c(expected / size),
                        ci_low = wilson[1, ], ci_high = wilson[2, ], statistic = statistic,
                        p = pchisq(statistic, 8, lower.tail = FALSE),
                        brier = mean((p - complete$default)^2))

scope <- ~ profit + debt + cover + size + noise + proxy
path <- function(start, direction, k) {
  chosen <- step(glm(start, binomial, complete, control = tight), scope, direction = direction,
                 k = k, trace = 0)
  list(steps = I(as.character(chosen$anova$Step)[-1]), criterion = I(chosen$anova$AIC))
}
out$step <- list(aic_both = path(default ~ 1, "both", 2),
                 bic_forward = path(default ~ 1, "forward", log(nrow(complete))),
                 aic_backward = path(update(scope, default ~ .), "backward", 2))

ahead <- lapply(2013:2017, function(t) {
  train <- complete[complete$year < t & complete$year != 2012, ]
  test <- complete[complete$year == t, ]
  b <- coef(logit(default ~ profit + debt + factor(year), train))
  effect <- c(0, b[-(1:3)])
  base <- b[1] + b[2] * test$profit + b[3] * test$debt
  data.frame(year = t, y = test$default, last = plogis(base + tail(effect, 1)),
             average = plogis(base + weighted.mean(effect, table(train$year))))
})
scored <- do.call(rbind, ahead)
out$walk_forward <- lapply(c(average = "average", last = "last"), function(rule) {
  list(auc = c(auc(curve(scored$y, scored[[rule]]))),
       mean = sapply(ahead, function(d) mean(d[[rule]])),
       by_year = sapply(ahead, function(d) c(auc(curve(d$y, d[[rule]])))))
})

polish <- read.csv(commandArgs(TRUE)[1], skip = 70, header = FALSE, na.strings = "?")
names(polish) <- c(paste0("Attr", 1:64), "default")
# glm does not converge on many of the raw ratios.
polish <- na.omit(polish[c("default", paste0("Attr", c(1, 2, 3, 25, 29, 39)))])
polish[-1] <- lapply(polish[-1], clip, 0.01)
six <- logit(default ~ ., polish)
r <- curve(six$y, fitted(six))
out$polish <- c(describe(six), auc = c(auc(r)), auc_se = sqrt(var(r)))

write_json(out, "logit.json", digits = 13, auto_unbox = TRUE, pretty = TRUE)
