#ifndef MIXWELL_MATHS_CONSTANTS_H_
#define MIXWELL_MATHS_CONSTANTS_H_

#include <limits>

namespace mixwell {

inline constexpr double kInf = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLog2 = 0.69314718055994530942;
inline constexpr double kSqrtHalf = 0.70710678118654752440;
inline constexpr double kInverseSqrt2Pi = 0.39894228040143267794;
inline constexpr double kLogSqrt2Pi = 0.91893853320467274178;

}  // namespace mixwell

#endif  // MIXWELL_MATHS_CONSTANTS_H_
