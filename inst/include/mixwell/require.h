#ifndef MIXWELL_REQUIRE_H_
#define MIXWELL_REQUIRE_H_

#include <stdexcept>

namespace mixwell {

inline void require(bool holds, const char* complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}

}  // namespace mixwell

#endif  // MIXWELL_REQUIRE_H_
