// Libraries that must not load, one for each value of FAULT.
#include <cstdlib>
#include <stdexcept>

#include "littoral/sdk.hpp"

using littoral::sdk::Entry;
using littoral::sdk::Plugin;

#define EXPORTED extern "C" __attribute__((visibility("default")))

#if defined(FAULT_no_entry)
__attribute__((constructor)) static void must_not_run() { std::abort(); }
#elif defined(FAULT_other_abi)
EXPORTED const Plugin littoral_plugin{999, 0, nullptr};
#elif defined(FAULT_other_layout)
EXPORTED const Plugin littoral_plugin{littoral::sdk::abi_version, 7, nullptr};
#elif defined(FAULT_throwing)
LITTORAL_PLUGIN([]() -> Entry { throw std::runtime_error("no entries today"); }())
#elif defined(FAULT_vanished)
EXPORTED int nowhere_defined() { return 0; }
#else
EXPORTED int nowhere_defined();
LITTORAL_PLUGIN(Entry{static_cast<littoral::sdk::Kind>(nowhere_defined()), "", "", {}, {}})
#endif
