// Rules for every interface in the SDK:
//  - Const methods may be called from several threads at once.
//  - Spans are borrowed for the call. A returned span lives as long as the object that returned it.
//  - A component outlives the meshes, plans and functions that it makes, so they may refer to it.
//  - Report failure by throwing a std::exception; never print, exit or abort.
//  - Published classes and structs never change. New abilities are new classes with new ids.
#pragma once

#include <complex>
#include <numbers>
#include <span>
#include <string_view>

namespace littoral::sdk {

using Complex = std::complex<double>;

inline constexpr double pi = std::numbers::pi;
inline constexpr double two_pi = 2 * pi;

struct Point {
  double x = 0;
  double y = 0;
  bool operator==(const Point&) const = default;
};

/// Complex numbers held as two arrays. Empty when the caller does not want them.
struct SplitComplex {
  std::span<double> re;
  std::span<double> im;

  [[nodiscard]] bool wanted() const { return !re.empty(); }
  [[nodiscard]] Complex operator[](std::size_t i) const { return {re[i], im[i]}; }
  /// Does nothing if the numbers are not wanted.
  void set(std::size_t i, Complex value) const {
    if (wanted()) {
      re[i] = value.real();
      im[i] = value.imag();
    }
  }
};

enum class Kind { geometry, grading, kernel, smoother, quadrature, equation, close_rule, condition };

class Component {
 public:
  virtual ~Component() = default;
  /// The optional interface with this versioned id, owned by the component, or null.
  [[nodiscard]] virtual const void* ability(std::string_view /*id*/) const { return nullptr; }
};

template <class Ability>
const Ability* ability_of(const Component& component) {
  return static_cast<const Ability*>(component.ability(Ability::id));
}

}  // namespace littoral::sdk
