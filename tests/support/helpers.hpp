// Builders of problems, and truths from outside the engine.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <functional>

#include "littoral/littoral.hpp"

namespace testing {

using namespace littoral;
using sdk::pi;

inline constexpr Complex i(0, 1);
inline const std::array<std::string, 2> walls{"dirichlet", "neumann"};

const Registry& bundled();

/// A plane wave at pi/8 on one obstacle, with the far field at 32 angles.
Problem scattering(Choice shape, Choice boundary, Complex k, double tolerance = 1e-10);
/// The same with given nodes and rule, eta = |k|, and no estimate.
Problem as_published(Choice shape, const std::string& boundary, double k, std::size_t nodes, Choice quadrature,
                     Choice smoother = {"planewave"});
Choice polygon(std::vector<Point> vertices);
Choice square();
Choice rectangle(double left, double bottom, double right, double top);
Choice polyline(std::vector<Point> vertices);
Choice glass(Complex index, Complex flux_ratio = 1);
/// As scattering(), with any obstacles.
Problem scene_of(std::vector<Obstacle> obstacles, Complex k = 1, double tolerance = 1e-6);

/// The first run, which must have met its tolerance.
Run solved(const Problem& problem, const Registry& registry = bundled());
/// The message of the InputError that must be thrown.
std::string refusal(const std::function<void()>& attempt);
/// Checks that solving is refused with a message that holds this text.
void check_refused(const Problem& problem, const std::string& text);

/// max |got - want| / max |want|; infinite if any value is NaN.
double error(std::span<const Complex> got, std::span<const Complex> want);
double far_field_error(const Problem& problem, const Run& truth);

/// Extinction by the optical theorem less scattering, over scattering. Above a ground the wave leaves by reflection.
double energy_imbalance(const Run& run, double reflection = 0);

/// With all point sources inside obstacles the scattered field is minus theirs.
Field minus_sources(const Problem& problem, std::span<const Point> points);
std::vector<Complex> minus_sources_far_field(const Problem& problem, std::span<const double> angles);

/// The series for a plane wave at pi/8 on a circle about the origin, with a condition as in problem files.
std::vector<Complex> circle_series(double k, double radius, const Choice& boundary, std::span<const double> angles);

/// Points outside the kite at each distance, on normals all round it.
std::vector<Point> beside_kite(std::initializer_list<double> distances);

/// A folder that is removed afterwards.
struct Scratch {
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  std::filesystem::path write(const std::string& name, std::string_view bytes) const;  // NOLINT(*-nodiscard)

  std::filesystem::path path;
};

std::string read_bytes(const std::filesystem::path& file);

}  // namespace testing

#define CHECK_CONTAINS(text, part)                                         \
  do {                                                                     \
    const std::string whole_text = std::string(text);                      \
    CHECK_MESSAGE(whole_text.find(part) != std::string::npos, whole_text); \
  } while (false)
