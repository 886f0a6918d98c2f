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

[[noreturn]] void end_process(int number) {
  constexpr std::string_view message = "\nlittoral: interrupted\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  _exit(128 + number);
}

extern "C" void on_signal(int number) {
  pending_signal = number;
  if (!writing) end_process(number);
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
  const auto now = std::chrono::steady_clock::now();
  if (!enabled_ || now < next_) return;
  next_ = now + std::chrono::milliseconds(100);
  if (total_ > 1) fraction = static_cast<double>(finished_) / static_cast<double>(total_);
  constexpr double width = 30;
  const std::string bar(static_cast<std::size_t>(width * (fraction > 0 ? std::min(fraction, 1.0) : 0)), '#');
  fmt::print(stderr, "\r\033[K[{:-<30}] {:3.0f}% {}{}", bar, 100 * fraction,
             total_ > 1 ? fmt::format("wavenumber {} of {}: ", finished_ + 1, total_) : "", stage);
  visible_ = true;
}

void ProgressBar::clear() {
  if (visible_) std::fputs("\r\033[K", stderr);
  visible_ = false;
}

void handle_signals() {
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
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
