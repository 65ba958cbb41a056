# Writes inst/rmarkdown/style.docx, from which pandoc takes the page and the
# styles of a report in Word. It needs the program zip.
#
#   Rscript tools/report-style.R

#' @param name String: an element of WordprocessingML.
#' @param ... Its attributes, by name, and its children, without.
#' @return A string of XML.
tag <- function(name, ...) {
  parts <- c(character(), ...)
  is_child <- !nzchar(rlang::names2(parts))
  sprintf(
    "<w:%s%s>%s</w:%s>", name, paste0(collapse = "", sprintf(
      " w:%s=\"%s\"", names(parts)[!is_child], parts[!is_child]
    )), paste(parts[is_child], collapse = ""), name
  )
}

#' @param name,type Strings.
#' @param ... Its further children.
#' @param id String: what pandoc calls it.
#' @return A string of XML.
style <- function(name, type, ..., id = gsub(" ", "", name)) {
  tag("style", type = type, styleId = id, tag("name", val = name), ...)
}

#' @inheritParams style
#' @param before,after Numbers: the space around it, in points.
#' @param first,last,letters Character or `NULL`: properties of the paragraph
#'   that Word wants before and after its spacing, and those of its letters.
#' @return A string of XML.
paragraph <- function(name, before, after, first = NULL, last = NULL,
                      letters = NULL, ...) {
  spacing <- tag("spacing", before = 20 * before, after = 20 * after)
  style(
    name, "paragraph", tag("pPr", first, spacing, last), tag("rPr", letters),
    ...
  )
}

shade <- function(fill) tag("shd", val = "clear", color = "auto", fill = fill)
rule <- function(side) tag(side, val = "single", sz = 4, color = "CCCCCC")
heading <- function(level, before, size) {
  paragraph(paste("heading", level), before, 2, tag("keepNext"),
    tag("outlineLvl", val = level - 1), c(tag("b"), tag("sz", val = 2 * size)),
    id = paste0("Heading", level)
  )
}

lights <- c(green = "BFE6D0", yellow = "FBE7A1", red = "F5B9A8")
styles <- tag(
  "styles",
  tag("docDefaults", tag("rPrDefault", tag(
    "rPr", tag("rFonts", ascii = "Arial", hAnsi = "Arial"), tag("sz", val = 18)
  ))),
  paragraph("Normal", 0, 0), paragraph("Body Text", 3, 3),
  paragraph("First Paragraph", 2, 3), paragraph("Compact", 0.5, 0.5),
  paragraph("Block Text", 2, 2, shade("FDF0D5")), heading(1, 0, 16),
  heading(2, 7, 11),
  style("Hyperlink", "character", tag("rPr", tag("u", val = "single"))),
  unname(mapply(function(name, fill) {
    style(name, "character", tag("rPr", shade(fill)))
  }, names(lights), lights)),
  style(
    "Table", "table",
    tag(
      "tblPr", tag("tblBorders", rule("bottom"), rule("insideH")),
      tag(
        "tblCellMar", tag("left", w = 80, type = "dxa"),
        tag("right", w = 80, type = "dxa")
      )
    ),
    tag("tblStylePr", type = "firstRow", tag("rPr", tag("b")))
  )
)
page <- tag("document", tag("body", tag("p"), tag(
  "sectPr", tag("pgSz", w = 11906, h = 16838), tag("pgMar",
    top = 800, right = 900, bottom = 800, left = 900, header = 400,
    footer = 400, gutter = 0
  )
)))

target <- file.path(getwd(), "inst", "rmarkdown", "style.docx")
folder <- file.path(tempfile(), "word")
dir.create(folder, recursive = TRUE)
space <- "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
parts <- sub(">", sprintf(" xmlns:w=\"%s\">", space), c(styles, page))
paths <- file.path(folder, c("styles.xml", "document.xml"))
invisible(Map(writeLines, parts, paths))
unlink(target)
setwd(dirname(folder))
utils::zip(target, "word", "-rqXD")
