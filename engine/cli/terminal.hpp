// The progress bar, and what Ctrl-C does.
#pragma once

#include <atomic>
#include <chrono>
#include <map>
#include <optional>
#include <string>

namespace littoral::cli {

/// Shown on standard error, if that is a terminal, once work has taken half a second. It tells the time
/// left of a sweep, or else of the stage.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted);
  ~ProgressBar() { clear(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(std::string_view stage, double fraction);
  /// In a sweep, the bar shows the wavenumbers instead of each stage.
  void set_sweep(std::size_t finished, std::size_t total);
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_, visible_ = false;
  std::atomic<std::size_t> finished_ = 0, total_ = 1;
  Clock::time_point next_;
  // Where the pace is measured from.
  std::string stage_;
  Clock::time_point start_;
  double start_fraction_ = 0, last_fraction_ = 0;
  std::optional<Clock::time_point> end_;
};

/// From now on SIGINT, SIGTERM and SIGHUP end the process at once, except while a WritingFiles exists.
void handle_signals();

/// Puts off the end of the process until files are whole.
class WritingFiles {
 public:
  WritingFiles();
  ~WritingFiles();
  WritingFiles(const WritingFiles&) = delete;
  WritingFiles& operator=(const WritingFiles&) = delete;
};

/// Such as "gap = 1, width = 0.2, ", to go before the rest of a heading.
std::string values_of(const std::map<std::string, double>& variables);

/// Throws if standard output cannot be written.
void print(std::string_view text);

}  // namespace littoral::cli
