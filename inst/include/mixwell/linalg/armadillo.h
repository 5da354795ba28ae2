#ifndef MIXWELL_LINALG_ARMADILLO_H_
#define MIXWELL_LINALG_ARMADILLO_H_

// Armadillo as the core needs it: silent, since it runs on worker threads, and
// with no threads of its own.
#ifndef ARMA_WARN_LEVEL
#define ARMA_WARN_LEVEL 0
#endif
#ifndef ARMA_DONT_USE_OPENMP
#define ARMA_DONT_USE_OPENMP
#endif

#include <armadillo>

#endif  // MIXWELL_LINALG_ARMADILLO_H_
