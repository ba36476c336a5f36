# Writes the files in this folder. Run it here with Rscript.
stages <- c("young", "gro\u00df")
A <- matrix(c(0, 0.25, 2, 0.5), 2, dimnames = list(stages, stages))
B <- matrix(c(0L, 1L, 4L, 0L), 2, dimnames = list(stages, stages))
for (version in 2:3) for (packing in c("gzip", "bzip2", "xz")) {
  saveRDS(A, sprintf("matrix-v%d-%s.rds", version, packing), version = version, compress = packing)
}
writeBin(serialize(A, NULL, xdr = FALSE), "matrix-native.rds")
saveRDS(list(wet = A, dry = B), "list.rds", compress = FALSE)
saveRDS(array(c(A, B), c(2, 2, 2)), "array.rds")
saveRDS(list(T = A * c(0, 1), F = A * c(1, 0)), "parts.rds")

rates <- data.frame(
  id = 1:4, label = as.character(5:8), site = factor(c("b", "a", NA, "b")),
  s = sort(c(0.5, 1.234, 0.25, 2)), f = c(1, NA, 3, 4), ok = c(TRUE, FALSE, NA, TRUE),
  day = as.Date("2024-02-28") + 0:3, name = iconv(c("\u00e9", "x", "y", "z"), "UTF-8", "latin1")
)
saveRDS(rates, "frame.rds")

helper <- compiler::cmpfun(function(x, ...) { for (i in 1:2) x <- sum(x, i); stop("never run") })
place <- new.env()
place$itself <- place
fit <- lm(s ~ id, rates)[c("call", "terms")]
save(helper, place, fit, A, file = "workspace.RData")
save(A, rates, file = "two.RData")

entry <- function(U, F) list(matA = U + F, matU = U, matF = F, matC = 0 * U)
entries <- list(
  entry(A * c(0, 1), A * c(1, 0)), entry(A * c(0, 1), A * c(3, 0)), entry(A * c(0, 1), A * c(2, 0)),
  entry(A * NA, A), entry(matrix(-1), matrix(0)), entry(matrix(0.5), matrix(0.75))
)
metadata <- data.frame(
  SpeciesAccepted = c(rep("Mus exemplum", 4), "Poa mala", "Poa bona"),
  SpeciesAuthor = c(rep("Mus_exemplum", 4), "Poa_mala", "Poa_bona"),
  MatrixComposite = c("Individual", "Individual", "Mean", "Individual", "Mean", "Mean"),
  MatrixStartYear = c(2001L, 2002L, 2001L, 2003L, NA, NA)
)
classes <- lapply(entries, function(e) data.frame(MatrixClassAuthor = stages[seq_len(nrow(e$matA))]))
db <- list(metadata = metadata, matrixClass = classes, mat = entries, version = list(Version = "0"))
save(db, file = "database-list.RData", version = 2)

setClass("CompadreMat", representation(
  matA = "matrix", matU = "matrix", matF = "matrix", matC = "matrix", matrixClass = "data.frame"
))
setClass("CompadreDB", representation(data = "data.frame", version = "list"))
metadata$mat <- Map(function(e, s) do.call(new, c("CompadreMat", e, list(matrixClass = s))), entries, classes)
db <- new("CompadreDB", data = metadata, version = list(Version = "0"))
save(db, file = "database-s4.RData")

days <- as.Date("2020-03-01") + 365 * 0:2
noon <- as.POSIXct("2020-01-01 00:30", tz = "Pacific/Auckland") + 43200 * 0:2
times <- data.frame(fread = structure(as.integer(days), class = c("IDate", "Date")), clock = noon)
times$parts <- as.POSIXlt(noon)
times$since <- as.difftime(c(0, 2, 4), units = "weeks")
times$big <- structure(c(5, 6, 7) * 2^-1074, class = "integer64")
times$nested <- list(1, 2:3, NULL)
saveRDS(times, "times.rds")
saveRDS(ts(c(10, 20, 40), start = 2001), "ts.rds")

library(Matrix)
M <- matrix(c(0, 0.25, 0, 2, 0.5, 0.1, 3, 0, 0.9), 3)
lower <- M * lower.tri(M, diag = TRUE)
sparse <- as(M, "CsparseMatrix")
saveRDS(list(
  columns = sparse, rows = as(sparse, "RsparseMatrix"), triplets = as(sparse, "TsparseMatrix"),
  dense = Matrix(M, sparse = FALSE), frame = as.data.frame(M), lower = Matrix(lower, sparse = TRUE),
  packed = pack(Matrix(lower, sparse = FALSE)), symmetric = Matrix(M + t(M), sparse = TRUE),
  diagonal = Diagonal(x = c(0.5, 0.25, 0.1))
), "classes.rds")

stage_table <- function(n) data.frame(stage = letters[1:n], survival = 0.5, duration = 1, fecundity = 1:n)
saveRDS(list(short = stage_table(2), long = stage_table(3)), "stage-tables.rds")
U <- A * c(0, 1); F <- A * c(1, 0); n0 <- c(40, 10); output <- matrix(1:20, 2)
W <- eigen(A)$vectors; fitted <- lm(s ~ id, rates)
save(U, F, A, n0, output, W, fitted, file = "clutter.RData")
