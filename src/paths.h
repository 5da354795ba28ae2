#ifndef MIXWELL_SRC_PATHS_H_
#define MIXWELL_SRC_PATHS_H_

#include <mixwell/simd/ops.h>

#include <string>
#include <vector>

namespace mixwell {

// The vector paths that this processor can run, fastest first.
std::vector<std::string> path_names();
const simd::Ops& find_path(const std::string& name);

}  // namespace mixwell

#endif  // MIXWELL_SRC_PATHS_H_
