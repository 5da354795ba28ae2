# What every vignette shares. Source it from a chunk with `results = "asis"`.

library(mixwell)

# The figures are small because each is embedded in its page.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7.5, fig.height = 2.6, dpi = 84
)
options(
  width = 84, mc.cores = 2, knitr.kable.NA = "",
  rmarkdown.html_vignette.check_title = FALSE
)

cat("<style>
pre, pre > code.sourceCode { white-space: pre-wrap; }
img { border: none; }
code span.co { color: #35586b; font-style: normal; }
math {
  font-family: 'Latin Modern Math', 'STIX Two Math', 'Cambria Math',
    'DejaVu Math TeX Gyre', math;
}
math[display=block] { margin: 0.8em 0; font-size: 110%; }
table { font-size: 92%; }
table td, table th { padding: 0.3em 0.6em; }
</style>\n")

#' Writes numbers for the text.
#' @param x `numeric`.
#' @param digits `numeric(1)`, the significant digits.
#' @return `character`.
num <- function(x, digits = 3) {
  vapply(x, format, "", digits = digits, big.mark = ",", scientific = 2)
}

#' Writes numbers to a last digit that a spread sets.
#' @param x,spread `numeric`.
#' @param digits `numeric(1)`, the significant digits of `spread` to reach.
#' @return `character`.
to_scale <- function(x, spread, digits = 4) {
  places <- pmax(digits - 1 - floor(log10(signif(spread, 1))), 0)
  stats::setNames(sprintf("%.*f", as.integer(places), x), names(x))
}

#' The bulk effective sample size of a fit's worst parameter.
#' @param fit An `mcmc.list`.
#' @return `numeric(1)`.
least_ess <- function(fit) {
  draws <- posterior::as_draws_array(fit)
  round(min(apply(draws, 3, posterior::ess_bulk)))
}

#' Tabulates posterior means and sds beside their exact values.
#' @param fit An `mcmc.list` or `mcmc`.
#' @param means,sds `numeric`, the exact values.
#' @return A `knitr_kable`.
beside_exact <- function(fit, means, sds) {
  draws <- posterior::as_draws_array(fit)
  table <- cbind(
    "Mean" = apply(draws, 3, mean),
    "Exact mean" = means,
    "Monte Carlo error" = apply(draws, 3, posterior::mcse_mean),
    "Sd" = apply(draws, 3, stats::sd),
    "Exact sd" = c(sds)
  )
  table[] <- to_scale(table, c(sds))
  knitr::kable(table, align = "r")
}

#' Tabulates Metropolis runs of one parameter above the exact answer.
#' @param fits A named `list` of fits with one chain each.
#' @param exact_mean,exact_sd `numeric(1)`.
#' @return A `knitr_kable`.
score_proposals <- function(fits, exact_mean, exact_sd) {
  draws <- sapply(fits, as.matrix)
  knitr::kable(align = "r", rbind(
    cbind(
      "Mean" = to_scale(colMeans(draws), exact_sd),
      "Sd" = to_scale(apply(draws, 2, sd), exact_sd),
      "Rejected" = sprintf("%.3f", 1 - sapply(fits, acceptance_rate)),
      "Effective draws" = num(sapply(fits, least_ess))
    ),
    Exact = c(to_scale(c(exact_mean, exact_sd), exact_sd), "", "")
  ))
}

#' Writes estimates with their sds in brackets.
#' @param mean `numeric`.
#' @param covariance `matrix`.
#' @param unit `numeric`, spreads that set the last digit of each.
#' @return `character`.
mean_and_sd <- function(mean, covariance, unit) {
  spread <- sqrt(diag(covariance))
  paste0(to_scale(mean, unit, 3), " (", to_scale(spread, unit, 3), ")")
}
