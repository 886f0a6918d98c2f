// The outputs of a solve, as objects that know how each is found, how large its errors are, and how it is
// differentiated.
#pragma once

#include "littoral/design.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

/// Where an output lies, and which part of the field it is there. Results name it by the two.
enum class Site {
  far_field,
  points,
  grid,
  boundary,
  absorbed,
  cross_section,
  diffraction,
  reflected,
  transmitted,
  ports,
  power,
  forces,
  channels
};
enum class Part {
  whole,
  scattered,
  total,
  scattered_gradient,
  total_gradient,
  level,
  normal_derivative,
  scattering,
  monostatic,
  extinction,
  absorption,
  amplitude,
  efficiency,
  matrix,
  outgoing,
  transmission_loss,
  electric,
  magnetic,
  supplied,
  radiated,
  jones,
  cross
};

struct OutputId {
  Site site{};
  Part part = Part::whole;

  [[nodiscard]] std::string name() const;
  bool operator==(const OutputId&) const = default;
};

/// One output of one run, as the estimate sees it. All sizes are absolute.
struct OutputError {
  OutputId id{};
  double size = 0;  ///< its largest value
  double error = 0;
  double terms = 0;         ///< the size of what is added up to make it, which rounding is relative to
  double response = 0;      ///< the size of the probe's
  bool difference = false;  ///< it is small wherever larger things cancel
  bool zero = false;        ///< the problem itself makes it so
  bool share = false;       ///< of the incident wave, so that the rounding of the input is relative to 1
  double noise = 0;         ///< the part of the error that no mesh removes

  /// The terms of the estimate overlap, so the error is the greatest of them and not their sum.
  void count(double term) { error = std::max(error, term); }
  void count_noise(double rounding) {
    count(rounding);
    noise = std::max(noise, rounding);
  }
};

using OutputErrors = std::vector<OutputError>;

/// Null if there is none such.
OutputError* find_output(OutputErrors& outputs, OutputId id);

/// A run beside the same on another mesh, and beside the outputs of a probe, which may be empty.
struct Comparison {
  /// The first must have its solution.
  Comparison(const Context& context, const Run& own, const Run& coarser, const Run& probed);

  /// Adds an output that is linear in the field, unless it has no values. Returns its size, which may be given a least
  /// value.
  double add_linear(OutputId id, const std::function<std::span<const Complex>(const Run&)>& values, double terms,
                    bool total, double least = 0);

  const Run &run, &other, &probe;
  const Solved& solved;
  const Excitation& excitation;
  double incident = 0;         ///< the largest incident field on the chains, or that a driven wall sends out
  double smallest = HUGE_VAL;  ///< of the obstacles' sizes
  double rate;                 ///< by which a derivative may multiply a field
  bool invisible;              ///< every obstacle is of the background's own material
  OutputErrors outputs;
};

/// Two solves may agree in one number by chance. So a number that follows from a whole pattern takes at least this
/// share of what the pattern's error could do to it. An error of random phase puts in less one time in ten.
inline constexpr double pattern_share = 0.15;

template <std::size_t size>
std::span<const Complex> flat(const std::vector<std::array<Complex, size>>& vectors) {
  return {reinterpret_cast<const Complex*>(vectors.data()), size * vectors.size()};
}

/// Over the values that exist.
double largest(std::span<const Complex> values);
/// For values that must exist.
double finite_gap(Complex value, Complex other);
/// NaN stands for a value that does not exist. If it does in one solve only, or has overflowed, nothing is known of it.
double largest_gap(std::span<const Complex> values, std::span<const Complex> others);

class Observable {
 public:
  virtual ~Observable() = default;

  /// Writes its values into a run for each of the first columns.
  virtual void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const = 0;
  /// Adds its outputs, whose errors are then their differences from the other run's.
  virtual void compare(Comparison& comparison) const = 0;
};

/// By reciprocity, the adjoint of an output is a scattering problem of the same scene. With u and v their fields, and a
/// the bilinear form of the problem, the weighted sum of the output's values changes by -da(u, v).
class Differentiable : public Observable {
 public:
  /// Those that an objective takes from a run that it has evaluated. Throws InputError if they do not exist.
  [[nodiscard]] virtual std::vector<Complex> values(const Objective& objective, const Run& run,
                                                    const Key& root) const = 0;
  [[nodiscard]] virtual Excitation adjoint(const Context& context, const Objective& objective, const Run& run,
                                           std::span<const Complex> weights) const = 0;
};

using Observables = std::vector<std::shared_ptr<const Observable>>;

/// A run for each of the first so many columns, with its solution and these outputs.
std::vector<Run> observe(const Context& context, const std::shared_ptr<const Solved>& solved, std::size_t columns,
                         const Observables& observables);

OutputErrors compare_outputs(const Context& context, const Observables& observables, const Run& run, const Run& other,
                             const Run& probe = {});

/// The solution that a run came from, and its column there.
std::pair<const Solved&, std::size_t> source_of(const Run& run);

}  // namespace littoral::detail
