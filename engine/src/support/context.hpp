// Threads, memory, cancellation and progress for one public call, which hands its context down.
#pragma once

#include <atomic>
#include <chrono>

#include "littoral/solver.hpp"
#include "support/thread_team.hpp"

namespace littoral::detail {

class Context {
 public:
  using Work = std::function<void(std::size_t)>;
  using RangeWork = std::function<void(std::size_t, std::size_t)>;

  explicit Context(Options options = {});

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] std::size_t threads() const { return team_.size(); }
  /// Bytes that the call may use.
  [[nodiscard]] double memory_limit() const;
  /// Throws Cancelled if a stop was requested.
  void check_stop() const;
  void report_progress(std::string_view stage, double fraction) const;

  /// Calls work(first, last) on ranges of at most `grain` that cover [0, count), on all threads unless it is
  /// already on one of several. The first exception ends the loop and is rethrown.
  void parallel_ranges(std::size_t count, std::size_t grain, const RangeWork& work) const {
    parallel_ranges({}, count, grain, work);
  }
  /// The same, reported as the progress of a stage.
  void parallel_ranges(std::string_view stage, std::size_t count, std::size_t grain, const RangeWork& work) const;

  void parallel_for(std::size_t count, const Work& work) const { parallel_for({}, count, work); }
  void parallel_for(std::string_view stage, std::size_t count, const Work& work) const {
    parallel_ranges(stage, count, 1, [&](std::size_t i, std::size_t /*last*/) { work(i); });
  }

 private:
  Options options_;
  ThreadTeam team_;
  mutable std::atomic<double> free_memory_ = 0;
  mutable std::atomic<std::chrono::steady_clock::time_point> measured_{};
};

}  // namespace littoral::detail
