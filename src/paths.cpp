// The one place where the vector code is compiled.

#include "paths.h"

#include <mixwell/simd/dispatch.h>

#include <stdexcept>

namespace mixwell {

std::vector<std::string> path_names() {
  std::vector<std::string> names;
  for (const simd::Ops* path : simd::available_paths())
    names.emplace_back(path->name);
  return names;
}

const simd::Ops& find_path(const std::string& name) {
  for (const simd::Ops* path : simd::available_paths()) {
    if (name == path->name) return *path;
  }
  throw std::invalid_argument("This processor has no vector path '" + name +
                              "'.");
}

}  // namespace mixwell
