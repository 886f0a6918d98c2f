add_custom_target(littoral_plugins)

# Highway includes each of these again for each target.
set_source_files_properties(kernels/free_space.cpp kernels/fmm/particles.cpp kernels/ground/waves.cpp
                            equations/laplace_points.cpp smoothers/plane_waves.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

function(littoral_bundle name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  littoral_add_plugin(littoral_${name} ${arg_SOURCES})
  target_include_directories(littoral_${name} PRIVATE .)
  target_link_libraries(littoral_${name} PRIVATE ${arg_LINK})
  set_target_properties(littoral_${name} PROPERTIES OUTPUT_NAME ${name} INSTALL_RPATH ""
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${LITTORAL_PLUGIN_DIR})
  add_dependencies(littoral_plugins littoral_${name})
  install(TARGETS littoral_${name} DESTINATION ${LITTORAL_PLUGIN_DIR} COMPONENT runtime)
endfunction()

# Static libraries, so that tests and benchmarks can reach inside.
add_library(littoral_green STATIC
  kernels/free_space.cpp kernels/far_field.cpp kernels/helmholtz.cpp
  kernels/ground/butterfly.cpp kernels/ground/contour.cpp kernels/ground/grounds.cpp kernels/ground/sommerfeld.cpp
  kernels/ground/spectrum.cpp kernels/ground/strata.cpp kernels/ground/taylor.cpp kernels/ground/wave_sum.cpp
  kernels/ground/amplitude.cpp kernels/ground/polynomial.cpp kernels/ground/saddle.cpp kernels/ground/waves.cpp
  kernels/ground/dispersion.cpp kernels/ground/distant.cpp kernels/ground/row.cpp kernels/ground/singularities.cpp
  kernels/ground/stratum_kernel.cpp
  kernels/fmm/fourier.cpp kernels/fmm/multipole.cpp kernels/fmm/particles.cpp kernels/fmm/translations.cpp
  kernels/fmm/tree.cpp
  equations/laplace.cpp equations/laplace_multipole.cpp equations/laplace_points.cpp equations/maxwell.cpp
  equations/stokes.cpp)
littoral_unite_folders(littoral_green)
target_include_directories(littoral_green PUBLIC .)
target_link_libraries(littoral_green PUBLIC littoral::sdk littoral_simd littoral_algebra littoral_fftw)

file(GLOB outline_sources CONFIGURE_DEPENDS curves/*.cpp curves/*/*.cpp)
list(FILTER outline_sources EXCLUDE REGEX "plugin.cpp$")
add_library(littoral_outlines STATIC ${outline_sources})
littoral_unite_folders(littoral_outlines)
target_include_directories(littoral_outlines PUBLIC .)
target_compile_definitions(littoral_outlines PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(littoral_outlines PUBLIC littoral::sdk PRIVATE pugixml::pugixml nlohmann_json::nlohmann_json fmt::fmt
                      Boost::headers littoral_algebra ${LITTORAL_GSL} ${LITTORAL_CLIPPER})

littoral_bundle(conditions SOURCES conditions/sheet.cpp)
littoral_bundle(curves SOURCES curves/plugin.cpp LINK littoral_outlines)
littoral_bundle(gradings SOURCES gradings/gradings.cpp)
littoral_bundle(kernels SOURCES kernels/plugin.cpp LINK littoral_green)
littoral_bundle(smoothers SOURCES smoothers/smoothers.cpp smoothers/plane_waves.cpp LINK littoral_simd littoral_algebra)
littoral_bundle(trapezoidal SOURCES quadratures/trapezoidal.cpp LINK ${LITTORAL_GSL})
littoral_bundle(band_limited SOURCES quadratures/band_limited.cpp LINK ${LITTORAL_GSL})
littoral_bundle(tabulated SOURCES quadratures/tabulated.cpp)
littoral_bundle(panel SOURCES
  quadratures/panel/layout.cpp quadratures/panel/panel_mesh.cpp quadratures/panel/plugin.cpp
  quadratures/panel/reference_panel.cpp)
target_compile_options(littoral_panel PRIVATE -fopenmp-simd)
