#ifndef MIXWELL_PROPOSALS_PROPOSAL_H_
#define MIXWELL_PROPOSALS_PROPOSAL_H_

#include <mixwell/run/kernel.h>
#include <mixwell/user/target.h>

namespace mixwell {

// Where a Metropolis step looks next.
class alignas(kCacheLine) Proposal {
 public:
  virtual ~Proposal() = default;

  virtual bool adapts() const { return false; }
  // Whether it may propose the present point on purpose.
  virtual bool may_stay() const { return false; }
  virtual void start(const double* /*from*/) {}
  virtual void propose(const double* from, double* to, Stream& stream) = 0;
  // log q(from | to) - log q(to | from), for the last proposal.
  virtual double log_correction(Stream& /*stream*/) { return 0; }

  // Warm-up only. prepare() comes first in each update, and returns true if it
  // has used the update to study the target, leaving the block as it found it.
  virtual bool prepare(Target& /*target*/, double /*log_density*/,
                       Stream& /*stream*/, const Clock& /*clock*/) {
    return false;
  }
  virtual void learn(double /*chance*/, bool /*accepted*/) {}
  // Comes before each update after warm-up.
  virtual void freeze() {}

  virtual void exchange(Archive& /*archive*/) {}
};

}  // namespace mixwell

#endif  // MIXWELL_PROPOSALS_PROPOSAL_H_
