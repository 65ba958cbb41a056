# Makes README.md and its picture from README.Rmd, the installed package and the
# stored results. Run it from the root of the checkout.
knitr::knit("README.Rmd", quiet = TRUE)
