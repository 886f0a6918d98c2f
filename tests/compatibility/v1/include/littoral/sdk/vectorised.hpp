#pragma once

/// Put before a function, it compiles it for several instruction sets, of which one is chosen at run time.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define LITTORAL_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define LITTORAL_VECTORISED
#endif
