#ifndef MIXWELL_EXPR_INSTRUCTION_H_
#define MIXWELL_EXPR_INSTRUCTION_H_

#include <mixwell/random/stream.h>
#include <mixwell/simd/ops.h>

#include <array>
#include <cstddef>
#include <vector>

namespace mixwell::expr {

enum class Flow { kOn, kNext, kBreak, kReturn };

struct Machine {
  const simd::Ops& ops;
  Stream& stream;
  // The block that a vector expression is at.
  std::size_t first;
  std::size_t count;
};

// An operand, found in memory.
template <class Number>
struct Span {
  Number* data;
  std::size_t length;
  bool moves;  // Whether it is a whole vector that blocks move along.

  Number* block(const Machine& machine) const {
    return moves ? data + machine.first : data;
  }
  Number* begin() const { return data; }
  Number* end() const { return data + length; }
  Number& operator[](std::size_t i) const { return data[i]; }
};

struct Instruction;
using Run = Flow (*)(const Instruction&, Machine&);

// A statement that has been checked and tied to one chain's memory.
struct Instruction {
  Run run;
  Span<double> out;
  std::array<Span<const double>, 4> in;
  std::size_t extent;
  std::vector<Instruction> body;
  std::vector<Instruction> otherwise;
};

inline Flow run_all(const std::vector<Instruction>& code, Machine& machine) {
  for (const Instruction& instruction : code) {
    const Flow flow = instruction.run(instruction, machine);
    if (flow != Flow::kOn) return flow;
  }
  return Flow::kOn;
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_INSTRUCTION_H_
