# Installs mixwell, its vignettes and what they need, and fits a first model.
# Usage: Rscript tools/install.R

source("tools/setup.R")

need_packages("Suggests")
vignettes <- rmarkdown::pandoc_available() || need_programs("pandoc")
if (!vignettes) message("There is no pandoc, so the vignettes are left out.")
install_package(build_package(vignettes), writable_library())

library(mixwell)
print(bayes_probit(
  pres.abs ~ altitude + log(distance) + log(NoOfPools) + NoOfSites + avrain +
    meanmin + meanmax,
  data = frogs, seed = 1
))
