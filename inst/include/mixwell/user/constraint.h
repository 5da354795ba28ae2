#ifndef MIXWELL_USER_CONSTRAINT_H_
#define MIXWELL_USER_CONSTRAINT_H_

#include <cstddef>

namespace mixwell {

// A smooth map from free coordinates, which can take any value, onto a piece of
// a block on the user's natural scale.
class Constraint {
 public:
  virtual ~Constraint() = default;

  virtual std::size_t free_size() const = 0;
  // Returns the log Jacobian, or -Inf where rounding has led onto the edge.
  virtual double to_natural(const double* free, double* natural) = 0;
  virtual void to_free(const double* natural, double* free) = 0;
  // Turns the gradient of a log density into that on the free scale, Jacobian
  // included, at the point that to_natural() last made.
  virtual void pull_back(const double* natural, const double* gradient,
                         double* free_gradient) = 0;
};

}  // namespace mixwell

#endif
