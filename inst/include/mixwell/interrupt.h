#ifndef MIXWELL_INTERRUPT_H_
#define MIXWELL_INTERRUPT_H_

// How an iteration that has no end in sight can be stopped.

#include <atomic>

namespace mixwell {

// Throws if the user wants to stop. Only the main thread may call it.
inline void (*poll_user)() = nullptr;

// Set while a thread runs chains: a flag that is raised when any has failed.
inline thread_local const std::atomic<bool>* run_has_stopped = nullptr;
inline thread_local bool is_helper_thread = false;

struct Abandoned {};

inline void check_interrupt() {
  if (run_has_stopped != nullptr && *run_has_stopped) throw Abandoned{};
  if (!is_helper_thread && poll_user != nullptr) poll_user();
}

}  // namespace mixwell

#endif  // MIXWELL_INTERRUPT_H_
