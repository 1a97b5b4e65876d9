# Prints the reference values of euler_test.go. economy.csv is simulated, with
# gamma = 2, beta = 0.997 and return beliefs that are 0.005 too high.
suppressMessages(library(gmm))
d <- read.csv("economy.csv")
i <- 2:nrow(d)
x <- cbind(d$consrat[i], d$ret[i], d$bond[i], 1, d$consrat[i - 1], d$ret[i - 1], d$bond[i - 1])
error <- function(theta, x, k) theta[2] * x[, 1]^-theta[1] * x[, k] - 1
stock <- function(theta, x) error(theta, x, 2) * x[, 4:6]
both <- function(theta, x) cbind(error(theta, x, 2) * x[, 4:7], error(theta, x, 3) * x[, 4:7])
show <- function(name, g, ...) {
  fit <- gmm(g, x, c(2, 0.997), ..., crit = 1e-8, control = list(reltol = 1e-16, maxit = 20000))
  v <- c(coef(fit), sqrt(diag(vcov(fit))), specTest(fit)$test[1])
  cat(name, paste(signif(v, 8), collapse = ", "), "\n")
}
show("two-step", stock, vcov = "MDS")
show("uncentred", stock, vcov = "MDS", centeredVcov = FALSE)
show("Bartlett 5", stock, kernel = "Bartlett", bw = 5, prewhite = 0)
show("Bartlett Andrews", stock, kernel = "Bartlett", prewhite = 0)
show("R's default", stock)
show("iterated", stock, vcov = "MDS", type = "iterative")
show("CUE", stock, vcov = "MDS", type = "cue")
show("CUE Bartlett 5", stock, type = "cue", kernel = "Bartlett", bw = 5, prewhite = 0)
show("one-step", stock, vcov = "MDS", weightsMatrix = solve(crossprod(x[, 4:6])))
show("two assets", both, vcov = "MDS", type = "iterative")
