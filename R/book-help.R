#' Positions as brokers and funds export them
#'
#' [portfolio()] reads an export as it comes: text with commas, semicolons, tabs
#' or bars, or a workbook's first visible sheet with a table of positions. A
#' data frame is read by the same rules. One message, of class
#' `qdar_message_read`, says which columns were used and which rows were left
#' out. Read it the first time that you use a new layout.
#'
#' @section Finding the table:
#' Columns are known by their usual names, in any case, and with words such as
#' "Market", "Current" or a currency beside them.
#'
#' | column | some other names |
#' |---|---|
#' | `asset` | Ticker, Symbol, ISIN: the one with most names of the prices |
#' | `quantity` | Shares, Units, Qty |
#' | `value` | Market Value, Mkt Val, Exposure |
#' | `weight` | Weight (%), % of Net Assets; used if there is no other size |
#' | `price` | Last Price, Close, Mark; only for checks |
#' | `multiplier` | Mult, Contract Size |
#' | `side` | Long/Short, Buy/Sell, Direction, Action |
#' | `currency` | Ccy, Price Currency |
#' | `date` | As of, Report Date; in `trades` also Trade Date |
#'
#' `columns` settles the rest. If it names the size, the other sizes and the
#' dates of positions are only labels, and the checks below only warn. BRK.B and
#' BRK/B are taken for BRK-B, and so on.
#'
#' Titles, headings and notes are left out: they are the rows with neither an
#' amount nor an asset of the prices. A row with more cells than the header is
#' an error, and so is a second table with other columns.
#'
#' A row is *cash* if its name says so, as "Cash & Money Market" does, or if a
#' label does. It is then called `"cash"`, or `"EUR cash"` if it is foreign.
#' Such a label also tells cash in USD from a fund with the ticker USD.
#'
#' @section What is said twice must agree:
#' Beside a quantity, today's positions and all trades may have a price and a
#' value. These are compared with your prices, at the row's date or else at the
#' last close, or at the close before. They may be in the asset's currency or in
#' the book's. A difference of over 2% plus three times the asset's usual move
#' gets a warning, and one of about 30% beyond that is an error. Both limits
#' grow by 5% for each year that a row is old, to allow for dividends. The
#' message names the row and the ratio, which usually shows prices in pence, a
#' bond's face amount, a future or a split.
#'
#' Trades that add up to a closed position get only the warning.
#'
#' A total or a subtotal must match its rows. It gets a warning if it is off by
#' 0.5% of the book, and an error at 5%. A row marked "Summary" or "Total" that
#' sums the lots of its asset is left out.
#'
#' @section Columns that change the meaning:
#' * **Sides** may be Long and Short, Buy and Sell, Sell Short, BOT and SLD, or
#'   1 and -1. Beside amounts that have no signs, any other word is an error.
#' * **Dates** under a name such as "As of" each list the whole book. A single
#'   such date only dates the prices. Rows that seem to be purchases or lots
#'   must be given as `trades`, or else without dates.
#' * **Currencies.** If a foreign asset has a value and no quantity, the value's
#'   column must be called `value`, or say that it is in the `base` currency. A
#'   value that is marked as in another, as by its sign, is refused.
#' * **Options** are refused, by a word such as Put or by a strike.
#'
#' A label whose cells look like any of these is an error that names it. Say
#' what it is, as in `columns = c(side = "Type")`, or that the table has no such
#' column, with `side = NA`, `date = NA`, `currency = NA` or `option = NA`.
#'
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Holdings of the fund",
#'   "Ticker,Country,Side,Shares,Market Value",
#'   'DAX,Germany,Long,100,"547,372"',
#'   'CAC,France,Short,100,"399,500"',
#'   'Cash,,,,"52,128"',
#'   'Total,,,,"200,000"'
#' ), file)
#' book <- portfolio(EuStockMarkets, file)
#' contributions(book, by = "Country")
#' unlink(file)
#' @name qdar_exports
NULL
