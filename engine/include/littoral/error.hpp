#pragma once

#include <stdexcept>

#define LITTORAL_API __attribute__((visibility("default")))

namespace littoral {

/// Bad input, an unusable plugin or a job beyond memory. The message names the file, key and cause.
class LITTORAL_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown when a stop was requested through Options::stop.
class LITTORAL_API Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

LITTORAL_API const char* version();

}  // namespace littoral
