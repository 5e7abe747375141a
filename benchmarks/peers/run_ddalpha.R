# Times one call of ddalpha: Rscript run_ddalpha.R FOLDER CALL
# FOLDER holds X.csv and, as the call needs them, Z.csv, y.csv and grid.csv.
suppressMessages(library(ddalpha))
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
read <- function(name) if (file.exists(name)) unname(as.matrix(read.csv(name, header = FALSE)))
X <- read("X.csv")
Z <- read("Z.csv")
y <- as.vector(read("y.csv"))
grid <- as.vector(read("grid.csv"))
if (!is.null(grid)) {
  curves <- lapply(seq_len(nrow(X)), function(i) list(args = grid, vals = X[i, ]))
  labels <- as.list(y)
}
call <- parse(text = arguments[2])
seconds <- c()
while (length(seconds) < 5 && sum(seconds) < 5) {
  seconds <- c(seconds, system.time(capture.output(result <- eval(call)))[["elapsed"]])
}
values <- if (is.numeric(result)) result else c()
writeLines(sprintf("%.17g", c(min(seconds), values)), "result.txt")
