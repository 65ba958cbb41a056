# The spillovers of a system, as a table and in words.

#' @param equation A `qdar` of a system, or a list from `new_equation()`.
#' @param l Integer: its position in the system.
#' @return Integer vector: the series that each term reads; 0 for the constant.
#' @noRd
term_sources <- function(equation, l) {
  spec <- fit_spec(equation)
  own_first(l, spec$modelled)[spec$terms$column] * (spec$terms$memory > 0L)
}

#' The effect of each series on each other, summed over the lags.
#' @param fit An `mqdar`.
#' @return Data frame of `series`, `source`, `part`, `tau`, `estimate`,
#'   `std.error` and `reliable`.
#' @noRd
spillovers <- function(fit) {
  labels <- names(fit$equations)
  cells <- expand.grid(
    source = labels, part = names(which(fit$p > 0L)), tau = fit$tau,
    stringsAsFactors = FALSE
  )
  stack_tables(Map(function(equation, l) {
    source <- term_sources(equation, l)
    lags <- source > 0L
    part <- fit_terms(equation)$part
    cell <- (source + length(labels) * (part == "scale"))[lags]
    sums <- function(values) rowsum(values[lags, , drop = FALSE], cell)
    variance <- if (is.null(equation$covariance)) {
      rep(NA_real_, nrow(cells))
    } else {
      sapply(seq_along(fit$tau), function(k) {
        diag(sums(t(sums(level_covariance(equation, k)))))
      })
    }
    new_table(c(cells, list(
      estimate = c(sums(equation$coefficients)),
      std.error = sqrt(pmax(c(variance), 0)),
      reliable = is.na(level_doubts(equation))[match(cells$tau, fit$tau)]
    )))
  }, fit$equations, seq_along(labels)))
}

#' @param fit An `mqdar`.
#' @return Character vector: the heading of its prints.
#' @noRd
describe_system <- function(fit) {
  lead <- fit$equations[[1L]]
  title <- describe_model(lead, "Multivariate quantile double autoregression")
  heading <- describe_fit(
    lead, paste0(title, ", ", length(fit$equations), " series"), "means"
  )
  rank <- fit$shrinkage$rank
  c(heading, if (!is.null(rank)) {
    cli::pluralize("Spillovers: through {rank} factor{?s}")
  } else if (!is.null(fit$shrinkage)) {
    "Spillovers: sparse, by the lasso"
  })
}

#' Print what the penalties of a system were, and what they left.
#' @param shrinkage List: that element of an `mqdar`.
#' @param table Data frame from `spillovers()`.
#' @param digits Integer.
#' @param most Integer: the spillovers to list.
#' @return `NULL`.
#' @noRd
print_shrinkage <- function(shrinkage, table, digits, most) {
  table <- table[table$series != table$source, ]
  penalties <- shrinkage$penalties
  links <- Map(function(tau, part) {
    kept <- table$estimate[table$tau == tau & table$part == part] != 0
    if (length(kept) == 0L) "" else paste(sum(kept), "of", length(kept))
  }, penalties$tau, penalties$target)
  cat("\n")
  print(data.frame(
    tau = penalties$tau, `penalty on` = penalties$target,
    lambda = penalties$lambda,
    from = ifelse(penalties$validated, "validation", "the call"),
    `spillovers kept` = unlist(links), check.names = FALSE
  ), row.names = FALSE)
  table <- table[table$estimate != 0, ]
  if (nrow(table) == 0L) {
    cat("\nNo spillover is kept: each series follows its own lags alone.\n")
    return(invisible())
  }
  title <- if (nrow(table) > most) "The largest spillovers" else "Spillovers"
  cat("\n", title, "\n", sep = "")
  table <- utils::head(table[order(-abs(table$estimate)), ], most)
  print(data.frame(
    tau = table$tau, part = table$part, of = table$source, on = table$series,
    estimate = table$estimate
  ), digits = digits, row.names = FALSE)
}

#' The free coefficients of each equation, with how it fits.
#' @param fit An `mqdar`.
#' @return Data frame with a row for each series and level.
#' @noRd
own_lag_table <- function(fit) {
  labels <- rownames(order_terms(fit$p))
  stack_tables(Map(function(equation, l) {
    source <- term_sources(equation, l)
    own <- source %in% c(0L, l)
    theta <- unname(equation$coefficients)
    linked <- rowsum(abs(theta[!own, , drop = FALSE]), source[!own]) > 0
    new_table(c(
      list(tau = fit$tau),
      stats::setNames(lapply(which(own), function(j) theta[j, ]), labels),
      list(sources = as.integer(colSums(linked))),
      level_table(equation)[c("coverage", "reason")]
    ))
  }, fit$equations, seq_along(fit$equations)))
}

#' @param table Data frame from `own_lag_table()`.
#' @param digits Integer.
#' @return `NULL`.
#' @noRd
print_own_lags <- function(table, digits) {
  cat("\nOwn lags, other series that spill over, and in-sample coverage\n")
  reason <- table$reason
  terms <- setdiff(
    names(table), c("series", "tau", "sources", "coverage", "reason")
  )
  table[terms] <- t(format_terms(t(table[terms]), digits))
  table$coverage <- format_percent(table$coverage)
  table$reason <- ifelse(is.na(reason), "", "!")
  print(`names<-`(table, sub("^reason$", "", names(table))), row.names = FALSE)
  doubted <- !is.na(reason) & !duplicated(data.frame(table$tau, reason))
  if (any(doubted)) {
    cat("\n")
    cat_wrapped(
      explain_doubts(table$tau[doubted], reason[doubted], "marked estimates"),
      exdent = 2L
    )
  }
}
