# What the words in a table mean. They are listed in inst/words.txt, where they
# can stand in their own scripts.

#' @return An environment: for each meaning, Perl patterns of its words.
#' @noRd
known_words <- function() {
  remembered("words", {
    path <- system.file("words.txt", package = "qdar", mustWork = TRUE)
    lines <- readLines(path, encoding = "UTF-8")
    lines <- grep("^[a-z]+: ", lines, value = TRUE)
    words <- gsub(" ", "|", sub("^[a-z]+: ", "", lines), fixed = TRUE)
    words <- gsub("_", " ?", gsub("*", "\\p{L}*", words, fixed = TRUE))
    list2env(split(words, sub(":.*", "", lines)))
  })
}

#' @param meanings Character: meanings in the list of words.
#' @return String: a Perl pattern for any of their words.
#' @noRd
word_pattern <- function(meanings) {
  words <- paste(unlist(mget(meanings, known_words())), collapse = "|")
  paste0("(?i)(?<!\\p{L})(?:", words, ")(?!\\p{L})")
}

#' Cut headers into words: "adjClose" and "Adj. Close*" have the same two.
#' @param header Character vector.
#' @return Character vector: the words, with one space between them.
#' @noRd
header_words <- function(header) {
  header <- gsub("([a-z])([A-Z])", "\\1 \\2", clean_text(header), perl = TRUE)
  header <- gsub("%", " percent ", header, fixed = TRUE)
  trimws(gsub("[^\\p{L}\\p{M}\\p{N}]+", " ", header, perl = TRUE))
}

#' @param header Character vector.
#' @inheritParams word_pattern
#' @param alone Flag: must the word be all that the header holds?
#' @return Logical vector: does a header hold a word of these meanings?
#' @noRd
has_word <- function(header, meanings, alone = FALSE) {
  pattern <- word_pattern(meanings)
  # read.csv() puts an X before a header such as <TICKER>.
  if (alone) pattern <- paste0("^(X )?", pattern, "$")
  grepl(pattern, header_words(header), perl = TRUE)
}

#' @inheritParams has_word
#' @param also Character: further meanings, whose words it may hold too.
#' @return Logical vector: does a header or a cell hold a word of these
#'   meanings, and besides only a currency or a word such as "market"?
#' @noRd
says_only <- function(header, meanings, also = NULL) {
  by_distinct(header, function(header) {
    found <- has_word(header, meanings)
    allowed <- word_pattern(c(meanings, also, "qualifier", "currency"))
    rest <- gsub(allowed, "", header_words(header[found]), perl = TRUE)
    replace(found, found, !grepl("\\S", rest))
  })
}

#' Say which price of the day (its "field") each column holds.
#' @param header Character: the names of a table's value columns.
#' @return Character vector: "adjusted", "close", "last", "price", "open",
#'   "high", "low", "volume", "other", or "" where nothing is known.
#' @noRd
price_fields <- function(header) {
  words <- header_words(header)
  # quantmod starts every name with the ticker, and LOW and OPEN are tickers.
  first <- sub(" .*", "", words)
  if (isTRUE(length(words) > 1L && all(first == first[1L] & first != words))) {
    words <- sub("^\\S+ ", "", words)
  }
  field <- character(length(words))
  has <- function(meaning) grepl(word_pattern(meaning), words, perl = TRUE)
  # Later meanings overrule earlier ones: an adjusted high is a high.
  for (meaning in c(rev(closing_fields), "open", "high", "low", "other")) {
    field[has(meaning)] <- meaning
  }
  replace(field, has("volume") & field != "last", "volume")
}

# The prices that can end a period, best first.
closing_fields <- c("adjusted", "close", "last", "price")

#' @param header Character: the names of a table's value columns.
#' @param fields Character: results of `price_fields()`, best first.
#' @param found Character: the field of each column.
#' @return Integer: the columns that hold the best of `fields` that there is.
#' @noRd
find_field <- function(header, fields, found = price_fields(header)) {
  rank <- match(found, fields)
  best <- which(rank == min(rank, Inf, na.rm = TRUE))
  # "High" beside "Adj High", or "Close" beside "Close Ask".
  bare <- best[has_word(sub("[.]\\d+$", "", header[best]), fields, TRUE)]
  if (length(bare) > 0L) bare else best
}

#' Write full-width, Arabic, Persian and Devanagari digits in ASCII.
#' @param text Character vector in UTF-8.
#' @return Character vector.
#' @noRd
ascii_digits <- function(text) {
  at <- grep("[^\001-\177]", text, useBytes = TRUE, perl = TRUE)
  zeros <- c(0xff10, 0x660, 0x6f0, 0x966)
  marks <- c(0xff0e, 0xff0c, 0xff0d, 0xff0f, 0xff1a, 0xff05, 0x66b, 0x66c)
  text[at] <- chartr(
    intToUtf8(c(marks, outer(0:9, zeros, `+`))),
    paste0(".,\u2212/:%.,", strrep("0123456789", length(zeros))), text[at]
  )
  text
}

#' Put the words of dates into English, and drop those that add nothing.
#' @param text Character: dates without a time of day.
#' @return Character vector.
#' @noRd
english_dates <- function(text) {
  text <- ascii_digits(text)
  at <- grep("\\p{L}", text, perl = TRUE)
  if (length(at) == 0L) {
    return(text)
  }
  x <- text[at]
  # "mar" is March, but Tuesday where a whole date follows.
  whole <- "(?=\\W+(?:\\d+\\D+\\d+\\D+\\d|\\d+\\W+\\p{L}{2}|\\p{L}+\\W+\\d))"
  x <- sub(paste0("^", word_pattern("weekday"), whole), "", x, perl = TRUE)
  x <- sub("[(\uff08]\\p{L}+[)\uff09]$", "", x, perl = TRUE)
  for (month in tolower(month.abb)) {
    x <- sub(word_pattern(month), month, x, perl = TRUE)
  }
  x <- gsub(word_pattern("filler"), " ", x, perl = TRUE)
  replace(text, at, gsub("^[ ,.]+|[ ,.]+$|(?<= ) +", "", x, perl = TRUE))
}
