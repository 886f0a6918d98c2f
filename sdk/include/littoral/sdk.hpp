// Everything that a Littoral plugin sees. Needs the C++20 standard library alone.
#pragma once

#include "littoral/sdk/equation.hpp"
#include "littoral/sdk/fast_summation.hpp"
#include "littoral/sdk/geometry.hpp"
#include "littoral/sdk/grading.hpp"
#include "littoral/sdk/ground.hpp"
#include "littoral/sdk/host.hpp"
#include "littoral/sdk/image_kernel.hpp"
#include "littoral/sdk/kernel.hpp"
#include "littoral/sdk/panel_quadrature.hpp"
#include "littoral/sdk/panel_rule.hpp"
#include "littoral/sdk/periodic_mesh.hpp"
#include "littoral/sdk/plugin.hpp"
#include "littoral/sdk/quadrature.hpp"
#include "littoral/sdk/refinement.hpp"
#include "littoral/sdk/smoother.hpp"
#include "littoral/sdk/vectorised.hpp"
