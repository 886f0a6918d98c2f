#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>

namespace littoral::cli {

namespace {

std::atomic<bool> writing = false;
std::atomic<int> pending_signal = 0;

// A shell stops its loop only if the command dies of the signal.
[[noreturn]] void end_process(int number) {
  constexpr std::string_view message = "\nlittoral: interrupted\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, number);
  std::signal(number, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
  std::raise(number);
  _exit(128 + number);  // the first process of a container is immune
}

extern "C" void on_signal(int number) {
  pending_signal = number;
  if (!writing) end_process(number);
}

std::string time_left(double seconds) {
  if (seconds < 100) return fmt::format(", {:.0f} s left", std::max(seconds, 1.0));
  return seconds < 6000 ? fmt::format(", {:.0f} min left", seconds / 60)
                        : fmt::format(", {:.1f} h left", seconds / 3600);
}

}  // namespace

ProgressBar::ProgressBar(bool wanted)
    : enabled_(wanted && isatty(STDERR_FILENO) == 1),
      next_(std::chrono::steady_clock::now() + std::chrono::milliseconds(500)) {}

void ProgressBar::set_sweep(std::size_t finished, std::size_t total) {
  finished_ = finished;
  total_ = total;
}

void ProgressBar::show(std::string_view stage, double fraction) {
  if (!enabled_) return;
  const auto now = Clock::now();
  const bool sweep = total_ > 1;
  if (sweep) fraction = static_cast<double>(finished_) / static_cast<double>(total_);
  if (const std::string_view paced = sweep ? "sweeping" : stage; paced != stage_ || fraction < last_fraction_) {
    stage_ = paced;
    start_ = now;
    start_fraction_ = fraction;
    end_.reset();
  } else if (fraction > last_fraction_) {
    end_ = now + std::chrono::duration_cast<Clock::duration>(
                     (now - start_) * std::min((1 - fraction) / (fraction - start_fraction_), 1e6));
  }
  last_fraction_ = fraction;
  if (now < next_) return;
  next_ = now + std::chrono::milliseconds(100);
  constexpr double width = 20;
  const std::string bar(static_cast<std::size_t>(width * (fraction > 0 ? std::min(fraction, 1.0) : 0)), '#');
  fmt::print(stderr, "\r\033[K[{:-<20}] {:3.0f}% {}{}{}", bar, 100 * fraction,
             sweep ? fmt::format("{} of {}: ", finished_ + 1, total_.load()) : "", stage,
             end_ ? time_left(std::chrono::duration<double>(*end_ - now).count()) : "");
  visible_ = true;
}

void ProgressBar::clear() {
  if (visible_) std::fputs("\r\033[K", stderr);
  visible_ = false;
}

std::string values_of(const std::map<std::string, double>& variables) {
  std::string text;
  for (const auto& [name, value] : variables) text += fmt::format("{} = {:.6g}, ", name, value);
  return text;
}

void handle_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(number, on_signal) == SIG_IGN) std::signal(number, SIG_IGN);  // as nohup asks
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
}

WritingFiles::WritingFiles() { writing = true; }

WritingFiles::~WritingFiles() {
  writing = false;
  if (pending_signal != 0) end_process(pending_signal);
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "standard output cannot be written");
  }
}

}  // namespace littoral::cli
