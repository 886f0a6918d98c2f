#include "support/context.hpp"

#include <omp.h>

#include <atomic>

#include "support/memory.hpp"

namespace littoral::detail {

Context::Context(Options options) : options_(std::move(options)), team_(options_.threads) {}

double Context::memory_limit() const { return options_.memory > 0 ? options_.memory : free_memory(); }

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
