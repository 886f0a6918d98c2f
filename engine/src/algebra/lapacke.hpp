// LAPACKE's header also declares the Fortran routines, with other types than Armadillo does. So those get names of no
// use.
#pragma once

#define LAPACK_GLOBAL(lower, upper) unused_##lower
#include <lapacke.h>
