# Prints the polynomial that simd/normal.h uses for the normal tail.
#
# With w = 1 / (t + 4) and s = (t - 4) w, the scaled tail
# pnorm(-t) exp(t^2 / 2) is w P(s) for a function P that is smooth on [-1, 1],
# which covers every t >= 0. P is interpolated at Chebyshev nodes.

scaled_tail <- function(t) {
  fraction <- t
  for (k in 400:1) fraction <- t + k / fraction
  ifelse(t < 2, pnorm(-t) * exp(t^2 / 2), 1 / (fraction * sqrt(2 * pi)))
}

degree <- 23
angles <- (seq_len(2000) - 0.5) / 2000
t <- 4 * (1 + cospi(angles)) / (1 - cospi(angles))
values <- scaled_tail(t) * (t + 4)
weights <- sapply(0:degree, function(k) 2 * mean(values * cospi(k * angles)))
weights[1] <- weights[1] / 2

chebyshev <- diag(degree + 1)
for (k in 3:(degree + 1)) {
  shifted <- c(0, chebyshev[-(degree + 1), k - 1])
  chebyshev[, k] <- 2 * shifted - chebyshev[, k - 2]
}
cat(sprintf("%.17g", rev(chebyshev %*% weights)), sep = ", ")
