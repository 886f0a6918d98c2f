#include "kernels/half_plane.hpp"

using littoral::sdk::entry;
using littoral::sdk::Type;

LITTORAL_PLUGIN(entry<littoral::kernels::Helmholtz>("helmholtz",
                                                    "Free space: (i/4) H0(kr), with fast multipole summation"),
                entry<littoral::kernels::HalfPlane>("half-plane", "The half-plane above a flat ground at y = 0",
                                                    {{.name = "ground",
                                                      .type = Type::word,
                                                      .help = "the condition on the ground",
                                                      .fallback = "neumann",
                                                      .choices = {"neumann", "dirichlet"}}}))
