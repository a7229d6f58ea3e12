# Reference values for the Cox model. Run in this folder: Rscript cox.R
# Writes the invented inputs cox_*.csv and the results cox.json.
library(survival)
library(jsonlite)
set.seed(2015)

# 150 loans in whole months, so that defaults tie; a third enter late.
n <- 150
macro <- data.frame(month = 0:83, jobless = round(5 + 2 * sin(0:83 / 7) + rnorm(84, 0, 0.3), 2))
macro$date <- sprintf("%d-%02d-01", 2010 + macro$month %/% 12, macro$month %% 12 + 1)
loans <- data.frame(loan = 1:n, born = sample(2:40, n, TRUE), score = round(rnorm(n), 2),
                    young = rbinom(n, 1, 0.4), exposure = round(runif(n, 10, 90)),
                    entry = ifelse(runif(n) < 1 / 3, sample(1:8, n, TRUE), 0))
loans$origination <- macro$date[loans$born + 1]
for (i in 1:n) {
  ages <- (loans$entry[i] + 1):sample(12:30, 1)
  u <- macro$jobless[loans$born[i] + ages - 2] - 5
  hit <- runif(length(ages)) < 0.03 * exp(-0.5 * loans$score[i] + 0.4 * loans$young[i] +
                                            0.3 * u + 0.15 * u * loans$score[i])
  loans$default[i] <- as.integer(any(hit))
  loans$months[i] <- if (any(hit)) ages[which(hit)[1]] else max(ages)
}
write.csv(loans[names(loans) != "born"], "cox_loans.csv", row.names = FALSE)
write.csv(macro[c("date", "jobless")], "cox_macro.csv", row.names = FALSE)

# R splits the loans itself. The month of age (start, stop] looks two months back.
rows <- survSplit(Surv(entry, months, default) ~ ., loans, cut = 1:30)
rows$jobless <- macro$jobless[rows$born + rows$entry - 2 + 1]
rows$product <- rows$score * rows$jobless

describe <- function(formula, data) {
  control <- coxph.control(eps = 1e-11)
  plain <- coxph(formula, data, ties = "efron", control = control, model = TRUE)
  clustered <- coxph(formula, data, ties = "efron", control = control, cluster = key)
  list(fit = plain, values = list(
    table = unname(coef(summary(plain))), confint = unname(confint(plain)),
    robust = unname(vcov(clustered)), loglik = plain$loglik[2],
    schoenfeld = unname(residuals(plain, "scaledsch")),
    zph = unname(cox.zph(plain, transform = "identity", global = FALSE)$table[, c(1, 3)])))
}
along <- function(fit, path, times) {
  curve <- survfit(fit, newdata = path, id = key, ctype = 1, stype = 2, conf.type = "log-log")
  summary(curve, times = times, extend = TRUE)[c("surv", "lower", "upper")]
}

rows$key <- rows$loan
book <- describe(Surv(entry, months, default) ~ score + young + jobless + product, rows)
# Unemployment is 5, then 7.5 in months 4 to 12; it reaches the hazard two months later.
stressed <- function(i, from = 0, peak = 7.5) {
  path <- data.frame(key = 1, entry = from:23, months = (from + 1):24, default = 0,
                     score = loans$score[i], young = loans$young[i])
  path$jobless <- ifelse((path$months - from) %in% 6:14, peak, 5)
  path$product <- path$score * path$jobless
  along(book$fit, path, path$months - from)  # R restarts the clock at the first row.
}
curves <- sapply(1:n, function(i) stressed(i)$surv)
km <- survfit(Surv(entry, months, default) ~ 1, rows, id = loan, conf.type = "log-log",
              robust = FALSE)

heart$key <- heart$id
heart$transplant <- as.integer(heart$transplant == "1")
patients <- describe(Surv(start, stop, event) ~ age + year + surgery + transplant, heart)
patient <- data.frame(key = 1, start = c(0, 50, 200), stop = c(50, 200, 1000), event = 0,
                      age = 2, year = 3, surgery = 0, transplant = c(0, 1, 1))

write_json(list(
  survival_version = as.character(packageVersion("survival")),
  loans = c(book$values, list(
    n_rows = nrow(rows), first_loan = stressed(1)$surv,
    # R's variance treats the current covariates as lifelong, so the band is taken on a flat path.
    first_loan_calm = stressed(1, peak = 5), first_loan_from_6 = stressed(1, 6)$surv,
    portfolio_survival = rowMeans(curves), exposure_in_default = c((1 - curves) %*% loans$exposure),
    km = summary(km)[c("time", "n.risk", "n.event", "surv", "lower", "upper")])),
  heart = c(patients$values, list(path = along(patients$fit, patient, patient$stop)$surv))
), "cox.json", digits = 11, auto_unbox = TRUE)
