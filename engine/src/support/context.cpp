#include "support/context.hpp"

#include <omp.h>

#include "support/memory.hpp"

namespace littoral::detail {

Context::Context(Options options) : options_(std::move(options)), team_(options_.threads) {}

double Context::memory_limit() const {
  // Asking the system takes as long as a small solve, and no result that is made in this time is large.
  constexpr std::chrono::milliseconds lifetime(20);
  if (options_.memory > 0) return options_.memory;
  if (const auto now = std::chrono::steady_clock::now(); now > measured_.load() + lifetime) {
    free_memory_ = free_memory();
    measured_ = now;
  }
  return free_memory_;
}

void Context::check_stop() const {
  if (options_.stop.stop_requested()) throw Cancelled();
}

void Context::report_progress(std::string_view stage, double fraction) const {
  check_stop();
  if (!stage.empty() && options_.progress && omp_get_thread_num() == 0 && omp_get_level() <= 1)
    options_.progress(stage, fraction);
}

void Context::parallel_ranges(std::string_view stage, std::size_t count, std::size_t grain,
                              const RangeWork& work) const {
  const auto run = [&](std::size_t first) {
    report_progress(stage, static_cast<double>(first) / static_cast<double>(count));
    work(first, std::min(first + grain, count));
  };
  if (count <= grain || omp_in_parallel() != 0 || omp_get_max_threads() == 1) {
    for (std::size_t first = 0; first < count; first += grain) run(first);
    return;
  }
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic)
  for (std::size_t first = 0; first < count; first += grain) {
    if (failed) continue;
    try {
      run(first);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace littoral::detail
