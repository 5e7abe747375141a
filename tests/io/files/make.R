# Writes the small files of R beside this script: Rscript make.R
values <- matrix(c(1.5, 0.5, 2.5, 3.5, 4.5, 0.25), 2, byrow = TRUE)
grid <- c(850, 852.5, 900)
classes <- factor(c("NA", "Käse"))

frame <- data.frame(values, label = classes, row.names = c("a", "b"))
names(frame)[1:3] <- make.names(grid)
saveRDS(frame, "frame.rds")

named <- values
dimnames(named) <- list(c("a", "b"), grid)
spectra <- data.frame(class = classes, NIR = I(named))
save(spectra, file = "matrix_column.rda", compress = "xz")
save(named, classes, file = "matrix.rda", compress = "bzip2")

absorption <- structure(list(data = values, argvals = grid, rangeval = range(grid)), class = "fdata")
meat <- list(absorption = absorption, y = data.frame(Fat = c(7L, 22L), Water = c(60.5, 46)))
save(meat, file = "fdata.rda")

curves <- list(list(args = grid, vals = values[1, ]), list(args = 1:2, vals = values[2, 1:2]))
study <- structure(list(dataf = curves, labels = list("boy", "girl")), class = "functional")
save(study, values, file = "dataf.rda")

visits <- data.frame(
  id = c(7L, 7L, 9L, 9L), date = as.Date("1970-01-01") + c(0, 3, 0, 3), value = c(1L, NA, 3L, 4L)
)
class(visits) <- c("tbl_df", "tbl", "data.frame")
saveRDS(visits, "tibble.rds", compress = FALSE)
saveRDS(ts(t(named), start = 2000, frequency = 4), "series.rds")
saveRDS(1:2e9, "sequence.rds")

roahd <- function(values) {
  structure(list(t0 = 850, tP = 900, h = 25, P = 3L, N = 2L, values = values), class = "fData")
}
saveRDS(roahd(values), "roahd.rds")
both <- list(N = 2L, L = 2L, P = 3L, fDList = list(roahd(values), roahd(-values)), t0 = 850, tP = 900)
saveRDS(structure(both, class = "mfData"), "roahd_channels.rds")
chemospec <- list(
  freq = grid, data = values, names = c("a", "b"), groups = classes, colors = c("red", "blue"),
  sym = 1:2, unit = c("wavenumber", "absorbance"), desc = "Two spectra"
)
saveRDS(structure(chemospec, class = "Spectra"), "chemospec.rds")

padded <- values
colnames(padded) <- format(c(-3, 0, 10), width = 3)
saveRDS(padded, "padded.rds")
saveRDS(data.frame(class = classes, lag = I(padded)), "padded_column.rds")

saveRDS(rep("a", 2.5e7), "strings.rds", compress = "xz")
saveRDS(vector("list", 2e7), "nulls.rds", compress = "xz")
saveRDS(as.character(1:1.5e7), "deferred.rds")
