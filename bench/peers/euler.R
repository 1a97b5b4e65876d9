# Times R's gmm on the Euler equation on request, as worker.py times the Python peers.
# Usage: euler.R versions | euler.R TYPE FOLDER
suppressMessages(library(gmm))
args <- commandArgs(trailingOnly = TRUE)
if (args[1] == "versions") {
  cat(sprintf("R %s with gmm %s", getRversion(), packageVersion("gmm")))
  quit()
}

column <- function(name) {
  path <- file.path(args[2], name)
  readBin(path, "double", file.size(path) / 8, endian = "little")
}

# Growth, the return, and then the instruments: 1 and two lags of each.
lagged <- embed(cbind(column("growth"), column("returns")), 3)
rows <- cbind(lagged[, 1:2], 1, lagged[, 3:6])

moments <- function(theta, x) (theta[2] * x[, 1]^-theta[1] * x[, 2] - 1) * x[, -(1:2)]
slopes <- function(theta, x) {
  payoff <- x[, 1]^-theta[1] * x[, 2]
  crossprod(x[, -(1:2)], cbind(-theta[2] * log(x[, 1]) * payoff, payoff)) / nrow(x)
}

# The default tolerance and nlminb stop far from the minimum, and BFGS is slower.
work <- function() {
  fit <- gmm(moments, rows, c(1, 0.99), gradv = slopes, type = args[1], vcov = "iid",
             control = list(reltol = 1e-14, maxit = 5000))
  c(coef(fit), sqrt(diag(vcov(fit))), fit$objective * fit$n)
}

batch <- function(length) {
  start <- proc.time()
  calls <- 0
  while (calls == 0 || (proc.time() - start)[["elapsed"]] < length) {
    answer <- work()
    calls <- calls + 1
  }
  used <- (proc.time() - start) / calls
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM: 0"
  sprintf('{"Seconds": %g, "CPU": %g, "PeakKB": %s, "Answer": [%s]}', used[["elapsed"]],
          used[["user.self"]] + used[["sys.self"]], gsub("\\D", "", grep("^VmHWM", status, value = TRUE)),
          paste(sprintf("%.17g", answer), collapse = ", "))
}

requests <- file("stdin", "r")
writeLines("{}")
repeat {
  flush(stdout())
  request <- readLines(requests, 1)
  if (length(request) == 0) break
  writeLines(batch(as.numeric(request)))
}
