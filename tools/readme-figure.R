# Draws the README's picture. Run it from the package's root, with mixwell
# installed: Rscript tools/readme-figure.R

library(mixwell)

fit <- bayes_probit(
  pres.abs ~ log(distance) + meanmin, frogs,
  draws = 25000, seed = 1
)
plots <- list(plot_fit(fit, "meanmin"), plot_pairs(fit))

dir.create("man/figures", showWarnings = FALSE)
png("man/figures/README-frogs.png", width = 1200, height = 500, res = 125)
for (k in 1:2) {
  half <- grid::viewport(x = (k - 0.5) / 2, width = 0.5)
  print(plots[[k]], vp = half)
}
invisible(dev.off())
