# Reading a file, step 1: from its bytes to lines of UTF-8.

#' @param file Any object: the user's argument.
#' @return String: the path of a file that can be read.
#' @noRd
check_file <- function(file) {
  if (!rlang::is_string(file)) {
    qdar_abort(c(
      "{.arg file} must be the path of one file, not {describe(file)}.",
      i = if (is.data.frame(file)) "A table can go straight to
        {.fn log_returns}."
    ), "qdar_error_file")
  }
  if (dir.exists(file) || file.access(file, 4L) != 0L) {
    qdar_abort(c(
      "There is no file that can be read at {.val {file}}.",
      i = if (dir.exists(file)) {
        "It is a folder. Name a file in it."
      } else if (grepl("^[a-z]+://", file)) {
        "Fetch it first, with {.fn download.file}."
      } else if (file.exists(file)) {
        "You have no permission to read it."
      } else {
        "It does not exist. The working directory is {.val {getwd()}}."
      }
    ), "qdar_error_file")
  }
  check_file_size(file.size(file))
  normalizePath(file)
}

#' @param bytes Number: the size of a file, or of as much as has been unpacked.
#' @return `NULL`, if it is within the limit.
#' @noRd
check_file_size <- function(bytes) {
  if (bytes > 1e6 * limits$file_mb) {
    qdar_abort(c(
      "The file holds more than the limit of {limits$file_mb} MB.",
      i = "Split it, or read it with {.fn data.table::fread}."
    ), "qdar_error_file")
  }
}

#' @param path String.
#' @param signature Numeric vector: bytes.
#' @return A flag: does the file begin with them?
#' @noRd
begins_with <- function(path, signature) {
  identical(readBin(path, "raw", length(signature)), as.raw(signature))
}

#' @param path String.
#' @return Data frame of the `Name` and `Length` of the files in a zip archive,
#'   or `NULL` if it is none.
#' @noRd
zip_members <- function(path) {
  if (begins_with(path, c(0x50, 0x4b, 3, 4))) {
    members <- try_reader(utils::unzip(path, list = TRUE))
    check_file_size(sum(members$Length))
    members[!grepl("/$|^__MACOSX/|(^|/)[.]", members$Name), ]
  }
}

#' Vendors misname their files, so the content decides.
#' @param path String.
#' @return A flag.
#' @noRd
is_workbook <- function(path) {
  begins_with(path, c(0xd0, 0xcf, 0x11, 0xe0)) ||
    any(grepl("^xl/workbook", zip_members(path)$Name))
}

#' @param code An expression that calls another package's reader.
#' @return Its value. Whatever it complains of becomes an error of the package.
#' @noRd
try_reader <- function(code) {
  result <- tryCatch(code, error = identity, warning = identity)
  if (inherits(result, "condition")) {
    qdar_abort(c(
      "The file seems to be damaged: {conditionMessage(result)}",
      i = "Download or save it again."
    ), "qdar_error_file")
  }
  result
}

#' @param path String.
#' @param members Character: what to read of a zip archive.
#' @return Raw vector: the file's content, unpacked.
#' @noRd
file_bytes <- function(path, members = zip_members(path)$Name) {
  if (length(members) > 1L) {
    qdar_abort(c(
      "The file is an archive of several files: {.val {members}}.",
      i = "Unpack it with {.fn unzip}. Save a spreadsheet as xlsx or csv."
    ), "qdar_error_file")
  }
  # gzfile() also reads plain files, bz2 and xz.
  connection <- try_reader(
    if (length(members) == 1L) unz(path, members, "rb") else gzfile(path, "rb")
  )
  on.exit(close(connection))
  chunks <- list(raw())
  repeat {
    chunk <- try_reader(readBin(connection, "raw", 2^20))
    if (length(chunk) == 0L) {
      return(unlist(chunks))
    }
    chunks <- c(chunks, list(chunk))
    check_file_size(sum(lengths(chunks)))
  }
}

#' @param bytes Raw vector.
#' @param input List with the user's `encoding`: see R/series-table.R.
#' @return A list: `lines` (character, in UTF-8) and `notes`.
#' @noRd
file_lines <- function(bytes, input) {
  encoding <- input$encoding %||% guess_encoding(bytes)
  text <- decode(bytes, encoding)
  if (is.na(text)) {
    qdar_abort(c(
      "The file is neither a workbook nor text in the encoding
       {describe(encoding)}.",
      i = "Save it as csv or xlsx.",
      i = option_hint(input, "encoding", "Or give one of {.fn iconvlist} as its
        {.arg encoding}")
    ), "qdar_error_file")
  }
  # On bytes, since positions in UTF-8 are counted from the start each time.
  text <- gsub("\r*\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  Encoding(lines) <- "UTF-8"
  list(
    lines = gsub("\ufeff|\u001a", "", lines, perl = TRUE),
    notes = if (encoding != "UTF-8") paste("encoding", encoding)
  )
}

#' @param bytes Raw vector.
#' @param encoding Any object.
#' @return A string in UTF-8; `NA` if the bytes are no text in that encoding.
#' @noRd
decode <- function(bytes, encoding) {
  text <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8"),
    error = function(error) NA_character_
  )
  if (validUTF8(text)) text else NA_character_
}

# Western, Cyrillic, Japanese, Chinese (twice), Korean, Central European,
# Turkish, Greek, Arabic and Hebrew; of equally good ones the first is taken.
code_pages <- c(
  "CP1252", "CP1251", "CP932", "GB18030", "BIG5", "CP949", "CP1250", "CP1254",
  "CP1253", "CP1256", "CP1255", "latin1"
)

#' ICU's detector, in stringi and readr, needs more text than a header has: it
#' misreads most files of prices in an Asian code page.
#' @param bytes Raw vector.
#' @return String: an encoding.
#' @noRd
guess_encoding <- function(bytes) {
  start <- utils::head(bytes, 20000L)
  # Digits in UTF-16 have a zero byte each, on the side that tells the order.
  zeros <- tabulate(2L - which(start == 0L) %% 2L, 2L)
  if (max(zeros) > length(start) / 8) {
    return(c("UTF-16BE", "UTF-16LE")[which.max(zeros)])
  }
  if (any(zeros > 0L) || !is.na(decode(bytes, "UTF-8"))) {
    return("UTF-8")
  }
  # Cut at a line's end, and so not within a character.
  start <- start[seq_len(max(which(start %in% as.raw(c(10L, 13L))), 0L))]
  known <- vapply(code_pages, function(encoding) {
    text <- decode(start, encoding)
    if (is.na(text)) {
      return(-1)
    }
    words <- unique(strsplit(text, "[^\\p{L}\\p{M}]+", perl = TRUE)[[1L]])
    foreign <- words[nchar(words, "bytes") > pmax(nchar(words), 2L)]
    sum(nchar(foreign[has_word(foreign, names(known_words()))], "bytes"))
  }, 0)
  ranked <- code_pages[order(-known)]
  c(Find(function(page) !is.na(decode(bytes, page)), ranked), "UTF-8")[1L]
}
