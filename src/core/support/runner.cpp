#include "core/support/runner.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

namespace qdar {
namespace {

constexpr std::chrono::milliseconds kPollInterval(50);

// Unwinds a task after another has failed; the first failure is the one kept.
struct Stopped : std::exception {};

}  // namespace

Runner::Runner(int threads, std::function<void()> poll)
    : threads_(threads),
      poll_(std::move(poll)),
      owner_(std::this_thread::get_id()),
      last_poll_(std::chrono::steady_clock::now()) {}

void Runner::check() {
  if (stopping_) throw Stopped();
  if (!poll_ || std::this_thread::get_id() != owner_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_();
}

void Runner::for_each(Index count, const std::function<void(Index)>& task) {
  const Index helpers = std::min<Index>(threads_, count) - 1;
  if (helpers <= 0 || threaded_.exchange(true)) {
    for (Index i = 0; i < count; ++i) {
      check();
      task(i);
    }
    return;
  }

  std::atomic<Index> next{0};
  std::mutex mutex;
  std::condition_variable finishing;
  std::size_t finished = 0;
  std::exception_ptr failure;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      if (!failure) failure = std::current_exception();
      stopping_ = true;
    }
  };
  const auto work = [&] {
    for (Index i = next++; i < count; i = next++) {
      check();
      task(i);
    }
  };

  std::vector<std::thread> pool;
  pool.reserve(helpers);
  try {
    for (Index i = 0; i < helpers; ++i) {
      pool.emplace_back([&] {
        guarded(work);
        const std::lock_guard<std::mutex> lock(mutex);
        ++finished;
        finishing.notify_one();
      });
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give: those that started do the work.
  }
  guarded(work);
  for (;;) {
    std::unique_lock<std::mutex> lock(mutex);
    if (finishing.wait_for(lock, kPollInterval,
                           [&] { return finished == pool.size(); })) {
      break;
    }
    lock.unlock();
    guarded([&] { check(); });
  }
  for (std::thread& thread : pool) thread.join();
  threaded_ = false;
  stopping_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace qdar
