// Runs independent tasks on threads, and lets the caller interrupt them.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "core/support/types.h"

namespace qdar {

// Threads live for one for_each() only. With no pool left behind, a forked
// child has nothing to wait for.
class Runner {
 public:
  // `poll` runs now and then, only ever on the constructing thread. It stops
  // the work by throwing, and for_each() passes that exception on.
  explicit Runner(int threads = 1, std::function<void()> poll = nullptr);

  // Long loops call this, from any thread. Throws once the work is to stop.
  void check();

  // Calls task(0), ..., task(count - 1), in any order. A for_each() inside a
  // threaded one stays on its own thread.
  void for_each(Index count, const std::function<void(Index)>& task);

  // The same, but a plain loop unless the tasks are long enough for threads.
  template <class Task>
  void for_each_if(bool long_enough, Index count, const Task& task) {
    if (long_enough) {
      for_each(count, task);
    } else {
      for (Index i = 0; i < count; ++i) task(i);
    }
  }

 private:
  int threads_;
  std::function<void()> poll_;
  std::thread::id owner_;
  std::chrono::steady_clock::time_point last_poll_;
  std::atomic<bool> stopping_{false};
  std::atomic<bool> threaded_{false};
};

}  // namespace qdar
