# Reading a file, step 2 for a workbook: from a sheet to a grid of cells. readxl
# gives the values, but not the calendar, the hidden sheets or the formats.

#' @param path String: a workbook.
#' @param input List with the user's `sheet`: see R/series-table.R.
#' @param has_table Function of a sheet's cells: is it the one to read?
#' @return A grid.
#' @noRd
workbook_grid <- function(path, input, has_table) {
  sheet <- input$sheet
  need_package("readxl")
  zipped <- !is.null(zip_members(path))
  # readxl trusts the extension.
  copy <- tempfile(fileext = if (zipped) ".xlsx" else ".xls")
  on.exit(unlink(copy))
  file.copy(path, copy)
  sheets <- try_reader(readxl::excel_sheets(copy))
  book <- if (zipped) xlsx_facts(copy) else xls_facts(copy, length(sheets))
  tried <- if (is.null(sheet)) {
    order(book$hidden)
  } else if (is.numeric(sheet)) {
    check_count(sheet, "sheet", max = length(sheets))
  } else {
    match(check_choice(sheet, "sheet", sheets), sheets)
  }
  if (all(book$chart[tried])) {
    qdar_abort(c(
      "The sheet {.val {sheets[tried[1L]]}} is a chart.",
      i = option_hint(input, "sheet", "Name the {.arg sheet} with its data")
    ), "qdar_error_file")
  }
  for (k in tried[!book$chart[tried]]) {
    cells <- sheet_cells(copy, k, book)
    if (has_table(cells)) break
  }
  list(cells = cells, serial_offset = book$offset, notes = paste0(
    "sheet ", quote_cell(sheets[k]),
    if (length(sheets) > 1L) {
      hint <- if ("sheet" %in% input$options) " (see `sheet`)"
      paste0(" of ", length(sheets), hint)
    }
  ))
}

# The days from the start of the 1900 date system to that of the 1904 system.
days_to_1904 <- 1462

#' @param path String: a workbook.
#' @return A list: for each sheet, if it is `hidden`, if it is a `chart`, and
#'   its `part` of the archive; the styles that show a `percent`; and the
#'   `offset` in days of its date system from that of 1900.
#' @noRd
xlsx_facts <- function(path) {
  book <- zip_text(path, "xl/workbook.xml")
  sheets <- xml_tags(book, "sheet")
  links <- zip_text(path, "xl/_rels/workbook.xml.rels")
  links <- xml_tags(links, "Relationship")
  at <- match(xml_value(sheets, "\\w+:id"), xml_value(links, "Id"))
  part <- sub("^(/?xl/)?", "xl/", xml_value(links, "Target")[at])
  styles <- zip_text(path, "xl/styles.xml")
  formats <- xml_tags(styles, "numFmt")
  # A sign in quotes or after a backslash is mere text.
  codes <- xml_value(formats, "formatCode")
  codes <- gsub("&quot;.*?&quot;|[\\\\_*].", "", codes, perl = TRUE)
  percent <- c(9, 10, xml_value(formats, "numFmtId")[grepl("%", codes)])
  used <- xml_tags(sub("(?s)^.*?cellXfs", "", styles, perl = TRUE), "xf")
  system <- xml_value(xml_tags(book, "workbookPr"), "date1904")
  list(
    hidden = grepl("(?i)hidden", xml_value(sheets, "state"), perl = TRUE),
    chart = grepl("chartsheet", part), part = part,
    percent = which(xml_value(used, "numFmtId") %in% percent) - 1L,
    offset = days_to_1904 * any(system %in% c("1", "true"))
  )
}

#' @inherit xlsx_facts
#' @param count Integer: its sheets.
#' @noRd
xls_facts <- function(path, count) {
  bytes <- readBin(path, "raw", file.size(path))
  find <- function(...) grepRaw(as.raw(c(...)), bytes, fixed = TRUE, all = TRUE)
  # A sheet's record is 8 bytes longer than its name, of one or two to a letter.
  at <- find(0x85, 0)
  byte <- function(offset) as.integer(bytes[at + offset])
  at <- at[byte(2L) == 8L + byte(10L) * (1L + byte(11L)) & byte(3L) == 0L]
  at <- at[seq_len(count)]
  system <- bytes[find(0x22, 0, 2, 0)[1L] + 4L]
  list(
    hidden = byte(8L) > 0L, chart = byte(9L) == 2L,
    offset = days_to_1904 * (system == 1L)
  )
}

#' @param path,member Strings: an archive, and a file in it.
#' @return A string: its content, or "" if there is no such file.
#' @noRd
zip_text <- function(path, member) {
  if (!member %in% zip_members(path)$Name) {
    return("")
  }
  iconv(list(file_bytes(path, member)), "latin1", "ASCII", "?")
}

#' @param xml,name Strings.
#' @return Character: the opening tags of that name.
#' @noRd
xml_tags <- function(xml, name) {
  tag <- sprintf("<(\\w+:)?%s\\s(\"[^\"]*+\"|[^>\"])*+>", name)
  regmatches(xml, gregexpr(tag, xml, perl = TRUE))[[1L]]
}

#' @param tags Character vector.
#' @param name String: a pattern for an attribute.
#' @return Character: its value in each tag, or "".
#' @noRd
xml_value <- function(tags, name) {
  capture(sprintf("\\s%s=([\"'])(.*?)\\1", name), tags)[, 2L]
}

#' @param path String.
#' @param sheet Integer.
#' @param book What `xlsx_facts()` returned.
#' @return Character matrix, with the sheet's own row numbers. Typed cells are
#'   written as text that has just one reading.
#' @noRd
sheet_cells <- function(path, sheet, book) {
  read <- function(type) {
    try_reader(suppressWarnings(readxl::read_excel(path, sheet,
      range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE,
      col_types = type, progress = FALSE, .name_repair = "minimal"
    )))
  }
  table <- read("list")
  if (nrow(table) == 0L) {
    return(matrix(NA_character_))
  }
  check_cells(nrow(table), ncol(table))
  cells <- unlist(table, recursive = FALSE, use.names = FALSE)
  typed <- vapply(cells, is.double, NA)
  dated <- vapply(cells, is.object, NA)
  x <- replace(rep(NA_real_, length(cells)), typed, unlist(cells[typed]))
  # readxl overlooks some ways to declare the 1904 system.
  if (book$offset > 0 && any(dated)) {
    serials <- as.double(unlist(read("text"), use.names = FALSE)[dated])
    x[dated] <- serial_seconds(serials + book$offset * (serials >= 1))
  }
  shown <- percent_cells(path, sheet, book, nrow(table))
  x[shown] <- signif(100 * x[shown], 15L)
  text <- sprintf(ifelse(typed & x == trunc(x), "%.0f", "%.16e"), x)
  text[shown] <- paste0(text[shown], "%")
  text[!typed] <- vapply(cells[!typed], as.character, "")
  stamps <- format(.POSIXct(round(x[dated]), "UTC"), "%Y-%m-%d %H:%M:%S")
  # A bare time of day falls on the day before the sheet's calendar begins.
  text[dated] <- sub("^1899-12-3. ", "", stamps)
  matrix(clean_cells(text, quoted = FALSE), nrow(table))
}

#' @inheritParams sheet_cells
#' @param rows Integer: the rows of the sheet.
#' @return Integer: the cells that are shown as percentages, counted by column.
#' @noRd
percent_cells <- function(path, sheet, book, rows) {
  if (length(book$percent) == 0L) {
    return(integer())
  }
  tags <- xml_tags(zip_text(path, book$part[sheet]), "c")
  tags <- tags[xml_value(tags, "s") %in% book$percent & !endsWith(tags, "/>")]
  place <- capture("([A-Z]+)(\\d+)", xml_value(tags, "r"))
  longer <- function(names) paste0(rep(names, each = 26L), LETTERS)
  column <- match(place[, 1L], c(LETTERS, longer(c(LETTERS, longer(LETTERS)))))
  row <- as.integer(place[, 2L])
  ((column - 1) * rows + row)[which(row <= rows)]
}
