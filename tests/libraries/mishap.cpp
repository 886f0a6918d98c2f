// Preloaded into the runner. With RENAME=n it is killed at its nth rename; with SYMLINK set it can make no such links,
// and with FLOCK set take no locks.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>

// NOLINTBEGIN(concurrency-mt-unsafe): the environment is only read
extern "C" {

int renameat(int from_folder, const char* from, int to_folder, const char* to);

__attribute__((visibility("default"))) int rename(const char* from, const char* to) {
  static long calls = 0;
  const char* fatal = std::getenv("RENAME");
  if (fatal != nullptr && ++calls == std::strtol(fatal, nullptr, 10)) std::raise(SIGKILL);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

__attribute__((visibility("default"))) int symlink(const char* target, const char* link) noexcept {
  if (std::getenv("SYMLINK") == nullptr) return symlinkat(target, AT_FDCWD, link);
  errno = EPERM;
  return -1;
}

int lock_file(int descriptor, int operation) __asm__("flock");

__attribute__((visibility("default"))) int lock_file(int descriptor, int operation) {
  if (std::getenv("FLOCK") == nullptr) return static_cast<int>(syscall(SYS_flock, descriptor, operation));
  errno = ENOLCK;
  return -1;
}
}
// NOLINTEND(concurrency-mt-unsafe)
