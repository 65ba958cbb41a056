# b(u) of a double autoregression with normal errors, and a multiple of it.
normal_b <- function(u) qnorm(u) * abs(qnorm(u))
times_normal_b <- function(factor) function(u) factor * normal_b(u)
