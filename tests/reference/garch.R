# Rscript tests/reference/garch.R, from the repository's root, writes garch.json.
suppressPackageStartupMessages({library(fGarch); library(jsonlite)})
set.seed(713)

draw <- function(n, shock, gamma) {
  h <- 4e-4; e <- numeric(n)
  for (t in 1:n) {
    e[t] <- sqrt(h) * shock()
    h <- 2e-5 + (0.08 + gamma * (e[t] < 0)) * e[t]^2 + 0.84 * h
  }
  round(e + 5e-4, 6)
}
normal <- draw(1500, function() rnorm(1), 0.04)
fat <- draw(1500, function() rt(1, 6) / sqrt(1.5), 0.08)

# fGarch starts the recursion from the sample variance.
with_fgarch <- function(r, dist) {
  fit <- garchFit(~ garch(1, 1), r, cond.dist = dist, trace = FALSE)
  list(coef = unname(coef(fit)), se = unname(fit@fit$se.coef), loglik = -unname(fit@fit$llh),
       year = sqrt(sum(predict(fit, n.ahead = 252)$standardDeviation^2)))
}

# The same likelihood written out, started as arch starts it: from a weighted mean of the
# first 75 squared deviations. p is mean, omega, alpha, gamma, beta, nu.
written_out <- function(r, asymmetric, student) {
  s <- sd(r); x <- r / s; n <- length(x)
  start <- weighted.mean((x[1:75] - mean(x))^2, 0.94^(0:74))
  free <- c(TRUE, TRUE, TRUE, asymmetric, TRUE, student)
  whole <- function(q) replace(numeric(6), free, q)
  variances <- function(p) {
    e <- x - p[1]
    news <- p[2] + c((p[3] + p[4] / 2) * start, (p[3] + p[4] * (e < 0)) * e^2)
    as.numeric(stats::filter(news, p[5], "recursive", init = start))
  }
  loss <- function(q) {
    p <- whole(q); h <- variances(p)[1:n]
    if (!student) return(-sum(dnorm(x, p[1], sqrt(h), log = TRUE)))
    -sum(dstd(x, p[1], sqrt(h), p[6], log = TRUE))
  }
  best <- nlminb(c(0, 0.05, 0.1, 0.05, 0.8, 8)[free], loss, lower = c(-1, 1e-6, 0, 0, 0, 2.1)[free],
                 control = list(rel.tol = 1e-14, iter.max = 1000, eval.max = 2000))
  p <- whole(best$par); h <- variances(p)
  ahead <- Reduce(function(v, i) p[2] + (p[3] + p[4] / 2 + p[5]) * v, 2:252, h[n + 1], accumulate = TRUE)
  z <- (x - p[1]) / sqrt(h[1:n])
  list(coef = (p * c(s, s^2, 1, 1, 1, 1))[free], loglik = -best$objective - n * log(s),
       year = s * sqrt(sum(ahead)), normality = unname(tseries::jarque.bera.test(z)$statistic))
}

year <- normal[1:241]
squares <- (year - mean(year))^2
engle <- function(q) {
  rows <- embed(squares, q + 1)
  nrow(rows) * summary(lm(rows[, 1] ~ rows[, -1]))$r.squared
}
q_tests <- lapply(1:12, function(q) Box.test(squares, q, "Ljung-Box"))

sound <- round(rnorm(14, 2.5, 0.4), 3); distressed <- round(rnorm(9, 1.8, 0.9), 3)
t_test <- function(equal) {
  test <- t.test(sound, distressed, var.equal = equal)
  list(t = unname(test$statistic), df = unname(test$parameter), p = test$p.value,
       limits = as.numeric(test$conf.int))
}

write_json(list(
  normal = normal, fat = fat,
  fgarch = list(garch = with_fgarch(normal, "norm"), `garch-t` = with_fgarch(fat, "std")),
  written_out = list(garch = written_out(normal, FALSE, FALSE), gjr = written_out(fat, TRUE, FALSE),
                     `garch-t` = written_out(fat, FALSE, TRUE)),
  covariance = as.numeric(acf(year, 10, "covariance", plot = FALSE)$acf),
  squares_correlation = as.numeric(acf(year^2, 10, plot = FALSE)$acf),
  q = sapply(q_tests, function(test) unname(test$statistic)),
  q_p = sapply(q_tests, function(test) test$p.value),
  lm = sapply(1:12, engle),
  groups = list(sound = sound, distressed = distressed, pooled = t_test(TRUE), welch = t_test(FALSE),
                auc = unname(wilcox.test(sound, distressed)$statistic) / (14 * 9))
), "tests/reference/garch.json", digits = NA, auto_unbox = TRUE)
