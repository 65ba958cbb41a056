# Files of prices, written as vendors and spreadsheets write them.

file_of <- function(lines, encoding = "UTF-8", eol = "\n",
                    envir = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = envir)
  text <- enc2utf8(paste0(lines, eol, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

read_lines <- function(lines, ...) {
  suppressMessages(read_series(file_of(lines), ...))
}

# Weekdays, with prices in cents on both sides of a thousand.
random_prices <- function(n) {
  days <- as.Date("1995-01-01") + sample(9000, 1) + seq_len(2 * n)
  days <- days[as.POSIXlt(days)$wday %in% 1:5][seq_len(n)]
  data.frame(
    date = days, close = round(1000 * exp(cumsum(rnorm(n, 0, 0.02))), 2),
    volume = round(runif(n, 1e3, 1e7))
  )
}

date_writers <- local({
  named <- function(months, form) {
    function(date) {
      parts <- as.POSIXlt(date)
      sprintf(form, parts$mday, months[parts$mon + 1], parts$year + 1900)
    }
  }
  numbered <- function(form) function(date) format(date, form)
  c(
    lapply(c(
      "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%Y%m%d", "%Y/%m/%d",
      "%d-%m-%Y", "%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00+09:00",
      "%Y-%m-%d 16:00:00-05:00"
    ), numbered),
    named(month.abb, "%02d-%s-%d"), named(month.name, "%2$s %1$d, %3$d"),
    named(c(
      "janvier", "f\u00e9vrier", "mars", "avril", "mai", "juin", "juillet",
      "ao\u00fbt", "septembre", "octobre", "novembre", "d\u00e9cembre"
    ), "%d %s %d"),
    named(1:12, "%3$d\u5e74%2$d\u6708%1$d\u65e5"),
    function(date) sprintf("%.0f", 86400 * unclass(date)),
    function(date) sprintf("%.0f", 86400000 * unclass(date))
  )
})

# The lines of `prices` in a layout drawn at random.
random_layout <- function(prices) {
  draw <- function(...) sample(list(...), 1)[[1]]
  sep <- draw(",", ";", "\t", "|")
  dec <- draw(".", ",")
  big <- draw("", " ", "'", setdiff(c(".", ","), dec))
  number <- function(x, digits) {
    formatC(x,
      digits = digits, format = "f", big.mark = big, decimal.mark = dec
    )
  }
  cells <- cbind(
    sample(date_writers, 1)[[1]](prices$date),
    sprintf(draw("%s", "$%s", "%s \u20ac"), number(prices$close, 2)),
    number(prices$volume, 0)
  )
  if (draw(TRUE, FALSE)) cells <- cells[rev(seq_len(nrow(cells))), ]
  header <- draw(
    NULL, c("Date", "Close", "Volume"), c("Datum", "Schlusskurs", "St\u00fcck")
  )
  cells <- rbind(header, cells)
  quoted <- draw(TRUE, FALSE) | grepl(sep, cells, fixed = TRUE)
  cells[quoted] <- paste0("\"", cells[quoted], "\"")
  c(
    draw(NULL, "Daily prices", c("ACME Corp.", "Made on 3 May 2024", "")),
    apply(cells, 1, paste, collapse = sep),
    draw(NULL, "", c("", "Source: the exchange, 2024"))
  )
}

# A zip archive of named texts, stored as they are.
zip_of <- function(texts, envir = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = envir)
  bytes <- function(x, size) {
    writeBin(as.integer(x), raw(), size, endian = "little")
  }
  files <- index <- raw()
  for (name in names(texts)) {
    content <- charToRaw(texts[[name]])
    # A gz file ends in the checksum and the size of its content.
    packed <- gzfile(path, "wb")
    writeBin(content, packed)
    close(packed)
    sums <- utils::tail(readBin(path, "raw", 1e6), 8)
    facts <- c(
      bytes(c(20, 0, 0, 0, 33), 2), sums, sums[5:8], bytes(c(nchar(name), 0), 2)
    )
    index <- c(
      index, charToRaw("PK\1\2"), bytes(20, 2), facts, raw(10),
      bytes(length(files), 4), charToRaw(name)
    )
    files <- c(files, charToRaw("PK\3\4"), facts, charToRaw(name), content)
  }
  writeBin(c(
    files, index, charToRaw("PK\5\6"), raw(4), bytes(rep(length(texts), 2), 2),
    bytes(c(length(index), length(files)), 4), raw(2)
  ), path)
  path
}

# The styles are: 0 plain, 1 a date, 2 a time, 3 and 4 percent, 5 a mere sign.
sheet_of <- function(columns, styles) {
  cells <- Map(function(x, name, style, letter) {
    c(
      sprintf("<c r='%s1' t='inlineStr'><is><t>%s</t></is></c>", letter, name),
      sprintf("<c r='%s%d' s='%d'><v>%.12g</v></c>", letter, 2:5, style, x)
    )
  }, columns, names(columns), styles, LETTERS[seq_along(columns)])
  rows <- sprintf("<row r='%d'>%s</row>", 1:5, do.call(paste0, unname(cells)))
  paste(c("<worksheet><sheetData>", rows, "</sheetData></worksheet>"),
    collapse = ""
  )
}

workbook_of <- function(xml, state = "visible", date1904 = "0",
                        envir = parent.frame()) {
  all <- function(...) paste(sprintf(...), collapse = "")
  k <- seq_along(xml)
  kind <- ifelse(startsWith(xml, "<chart"), "chartsheet", "worksheet")
  parts <- sprintf("%ss/sheet%d.xml", kind, k)
  links <- function(kind, target) {
    link <- "<Relationship Id='r%d' Type='r/%s' Target='%s'/>"
    links <- all(link, seq_along(kind), kind, target)
    paste0("<Relationships>", links, "</Relationships>")
  }
  zip_of(c(
    "_rels/.rels" = links("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels" = links(
      c(kind, "styles"), c(parts, "styles.xml")
    ),
    "xl/workbook.xml" = paste0(
      "<workbook><workbookPr date1904='", date1904, "'/><sheets>",
      all("<sheet name='S%d' state='%s' r:id='r%d'/>", k, state, k),
      "</sheets></workbook>"
    ),
    "xl/styles.xml" = paste0(
      "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='0.000%'/>",
      "<numFmt numFmtId='165' formatCode='0.0&quot;%&quot;'/></numFmts>",
      "<cellStyleXfs><xf numFmtId='9'/></cellStyleXfs><cellXfs>",
      all("<xf numFmtId='%d'/>", c(0, 14, 20, 10, 164, 165)),
      "</cellXfs></styleSheet>"
    ),
    stats::setNames(xml, paste0("xl/", parts))
  ), envir)
}
