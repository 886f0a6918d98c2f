// OpenBLAS maps its buffers as it is loaded, so a limited address space must be dealt with before that, and so before
// the C++ library and the environment are ready.
#include <alloca.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "support/blas_buffers.hpp"

namespace {

constexpr double program_bytes = 0x1p20 * 100;  // its libraries and plugins, and a small solve
constexpr std::string_view threads_setting = "OMP_NUM_THREADS=";

/// Refuses, or starts again with as many threads as fit.
void fit_address_space(int /*argc*/, char** argv, char** environment) {
  rlim_t limit = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit own{}; getrlimit(resource, &own) == 0) limit = std::min(limit, own.rlim_cur);
  }
  if (limit == RLIM_INFINITY) return;
  auto wanted = static_cast<int>(sysconf(_SC_NPROCESSORS_CONF));
  std::size_t count = 0;
  for (; environment[count] != nullptr; ++count) {
    if (!std::string_view(environment[count]).starts_with(threads_setting)) continue;
    if (const long given = std::strtol(environment[count] + threads_setting.size(), nullptr, 10); given > 0)
      wanted = static_cast<int>(std::min<long>(wanted, given));
  }
  const int fitting = littoral::detail::threads_within(static_cast<double>(limit) - program_bytes, wanted);
  if (fitting == wanted) return;
  if (fitting > 0) {
    std::array<char, 32> setting{};
    std::snprintf(setting.data(), setting.size(), "%.*s%d", static_cast<int>(threads_setting.size()),
                  threads_setting.data(), fitting);
    auto** changed = static_cast<char**>(alloca((count + 2) * sizeof(char*)));
    changed[0] = setting.data();
    *std::remove_copy_if(environment, environment + count, changed + 1,
                         [](std::string_view entry) { return entry.starts_with(threads_setting); }) = nullptr;
    execve("/proc/self/exe", argv, changed);
  }
  dprintf(STDERR_FILENO,
          "littoral: the limit on memory (ulimit -v or -d) is %.0f MiB, and at least %.0f MiB are needed\n",
          static_cast<double>(limit) / 0x1p20, (program_bytes + 2 * littoral::detail::blas_buffer_bytes) / 0x1p20 + 1);
  _exit(2);
}

[[gnu::section(".preinit_array"), gnu::used]] constexpr auto* before_libraries = &fit_address_space;

}  // namespace
