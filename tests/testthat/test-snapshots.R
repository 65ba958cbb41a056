# What every class of result prints, and the figures that are read off it.
results <- example_results()
results$map <- NULL

for_each("its print stays as it is", results, function(result, name) {
  expect_snapshot(print(result))
})

for_each("its table stays as it is", results, function(result, name) {
  table <- utils::head(tidy(result), 4)
  expect_snapshot(print(table, digits = 4))
})
