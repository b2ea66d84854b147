# Times EpiEstim's 7-day R_t on each district in the output of `rtwatch cases --format csv`.
# Prints the seconds, the number of districts and the package's version. Reading the file is not timed.
suppressMessages(library(EpiEstim))
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
rows <- rows[!is.na(rows$cases) & grepl(" / ", rows$region), ]
districts <- Filter(function(cases) length(cases) > 8 && sum(cases) > 0, split(rows$cases, rows$region))
settings <- make_config(list(mean_si = 6.23, std_si = 3.49))
seconds <- system.time(for (cases in districts) {
  suppressMessages(suppressWarnings(estimate_R(cases, method = "parametric_si", config = settings)))
})[["elapsed"]]
cat(seconds, length(districts), as.character(packageVersion("EpiEstim")))
