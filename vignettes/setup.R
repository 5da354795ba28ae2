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
math[display=block] { margin: 0.8em 0; font-size: 115%; }
table td, table th { padding: 0.3em 0.6em; }
</style>\n")

#' Writes numbers for the text.
#' @param x `numeric`.
#' @param digits `numeric(1)`, the significant digits.
#' @return `character`.
num <- function(x, digits = 3) {
  vapply(x, format, "", digits = digits, big.mark = ",", scientific = 2)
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
  knitr::kable(align = "r", cbind(
    "Mean" = num(apply(draws, 3, mean), 5),
    "Exact mean" = num(means, 5),
    "Monte Carlo error" = num(apply(draws, 3, posterior::mcse_mean), 2),
    "Sd" = num(apply(draws, 3, stats::sd), 4),
    "Exact sd" = num(sds, 4)
  ))
}
