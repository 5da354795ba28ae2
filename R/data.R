#' Southern corroboree frogs in the Snowy Mountains
#'
#' Whether the frog was found at each of 212 sites in New South Wales.
#'
#' @format A `data.frame` with 212 rows and these `numeric` columns:
#' * `pres.abs`: 1 if frogs were found, and 0 if not.
#' * `northing`, `easting`: the site's position.
#' * `altitude`: in metres.
#' * `distance`: metres to the nearest living population.
#' * `NoOfPools`: the number of pools fit for breeding.
#' * `NoOfSites`: the number of such sites within 2 km.
#' * `avrain`: mean rainfall in spring.
#' * `meanmin`, `meanmax`: mean lowest and highest temperatures in spring.
#' @source Hunter, D. (2000). *The conservation and demography of the southern
#'   corroboree frog (Pseudophryne corroboree)*. M.Sc. thesis, University of
#'   Canberra. Taken unchanged from the DAAG package (GPL-3) of John Maindonald
#'   and W. John Braun.
#' @examples
#' table(frogs$pres.abs)
"frogs"

#' Heights of fathers and sons
#'
#' Karl Pearson's measurements of 1,078 fathers and their grown sons.
#'
#' @format A `data.frame` with 1,078 rows and the `numeric` columns `father` and
#'   `son`, in inches.
#' @source `father.son` in John Verzani's UsingR package (GPL 2 or later),
#'   rounded to one decimal.
#' @examples
#' coef(lm(son ~ father, pearson_heights))
"pearson_heights"
