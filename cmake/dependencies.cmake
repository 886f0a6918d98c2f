find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(pugixml REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Freetype REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LITTORAL_TOML REQUIRED IMPORTED_TARGET tomlplusplus)
pkg_check_modules(LITTORAL_YAML REQUIRED IMPORTED_TARGET yaml-0.1)
find_library(LITTORAL_GSL gsl REQUIRED)
find_library(LITTORAL_CLIPPER polyclipping REQUIRED)
find_path(LITTORAL_ARMADILLO_INCLUDE armadillo REQUIRED)
find_file(LITTORAL_FONT DejaVuSans.ttf PATHS /usr/share/fonts/truetype/dejavu /usr/share/fonts/dejavu
          /usr/share/fonts/dejavu-sans-fonts /usr/share/fonts/TTF REQUIRED)

# FFTW's planner is global and not thread safe, and a host program may be using it. So each library that
# transforms gets a private copy.
find_library(LITTORAL_FFTW_ARCHIVE libfftw3.a REQUIRED)
find_path(LITTORAL_FFTW_INCLUDE fftw3.h REQUIRED)
add_library(littoral_fftw INTERFACE)
target_include_directories(littoral_fftw SYSTEM INTERFACE ${LITTORAL_FFTW_INCLUDE})
target_link_libraries(littoral_fftw INTERFACE ${LITTORAL_FFTW_ARCHIVE})
target_link_options(littoral_fftw INTERFACE LINKER:--exclude-libs=libfftw3.a)

# OpenBLAS is called from inside OpenMP loops, where its pthread build is several times slower.
find_library(LITTORAL_OPENBLAS openblas HINTS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp REQUIRED)
find_path(LITTORAL_OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas
          HINTS /usr/include/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp REQUIRED)

# The archive only forwards calls to OpenBLAS. The shared library would load a second LAPACK, of the system's choice.
find_library(LITTORAL_LAPACKE NAMES liblapacke.a lapacke REQUIRED)
find_path(LITTORAL_LAPACKE_INCLUDE lapacke.h REQUIRED)

# Armadillo's aligned blocks would fragment glibc's heap, which then grows throughout a sweep.
add_library(littoral_algebra INTERFACE)
target_include_directories(littoral_algebra SYSTEM INTERFACE ${LITTORAL_ARMADILLO_INCLUDE} ${LITTORAL_OPENBLAS_INCLUDE}
                           ${LITTORAL_LAPACKE_INCLUDE})
target_compile_definitions(littoral_algebra INTERFACE ARMA_DONT_USE_WRAPPER ARMA_DONT_USE_OPENMP ARMA_DONT_USE_HDF5
                           ARMA_WARN_LEVEL=0 ARMA_DONT_PRINT_EXCEPTIONS ARMA_ALIEN_MEM_ALLOC_FUNCTION=std::malloc
                           ARMA_ALIEN_MEM_FREE_FUNCTION=std::free HAVE_LAPACK_CONFIG_H LAPACK_COMPLEX_CPP)
target_link_libraries(littoral_algebra INTERFACE ${LITTORAL_LAPACKE} ${LITTORAL_OPENBLAS} OpenMP::OpenMP_CXX)

# Fewer SIMD targets keep the build short: AVX-512, AVX2, SSE4, NEON and plain C++ remain.
add_library(littoral_simd INTERFACE)
target_link_libraries(littoral_simd INTERFACE hwy::hwy)
target_compile_definitions(littoral_simd INTERFACE
                           "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

# GCC would copy structures of wide vectors 16 bytes at a time, and each later load of a whole vector would stall.
# The flag only lifts that limit: a function still uses no instruction beyond its own target.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=512 LITTORAL_HAS_MOVE_MAX)
if(LITTORAL_HAS_MOVE_MAX)
  target_compile_options(littoral_simd INTERFACE -mmove-max=512)
endif()
