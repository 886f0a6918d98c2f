#include "studies/error_terms.hpp"

#include "operators/vertex_compression.hpp"

namespace littoral::detail {
namespace {

// Each margin has a model, but its value is a choice. tests/campaign/campaign.py calibrates them together, against
// exact solutions.

/// A mode is resolved once its eigenvalue is this many times the error that the system is built to.
constexpr double resolving_margin = 30;

constexpr double fewest_slow_modes = 10;  // which even a small body has
constexpr double alignment_margin = 2;    // a random part is below half its root mean square one time in five
/// The probe's part along one mode is random, and is this much too small one time in 400.
constexpr double chance_margin = 20;
constexpr double algebraic_share = 0.5;  // of an output's allowance, which leaves the rest to the mesh

/// Beyond a mesh's own digits errors fall in steps, as one panel after another gains a node. A step may be this long.
constexpr double unseen_digits = 3.5;
/// The rate 3 + sqrt(8) at which polynomials converge on a panel that is its own length from a singularity.
constexpr double beside_vertex = 5.83;
/// Of that error, the share that reaches an output; and what each digit's levels add for each hypersingular layer.
constexpr double vertex_share = 0.03;
constexpr double share_per_digit = 0.004;

// In units of epsilon: a Hankel function; a Sommerfeld integral, which sums hundreds of waves; an entry of a row.
constexpr double hankel_rounding = 4;
constexpr double sommerfeld_rounding = 50;
constexpr double entry_rounding = 4;
constexpr double cancelling_margin = 3;  // the floor is a typical error, and this covers the largest of many values

constexpr double input_rounding = 6 * epsilon;  // of k, the materials, the curves and the kernel's phase together
/// The sine of an order's angle with the grating, below which its rounding is magnified more than resonant_norm / 2.
constexpr double near_anomaly = 1e-3;
constexpr double bound_margin = 10;  // as the norm of the inverse is that of one random probe

/// Of a table's last term. Its error is twice the next, and each is at most a quarter of the one before.
constexpr double next_terms = 0.5;

}  // namespace

double resonance_risk(double inverse_norm, double digits) {
  return resolving_margin * inverse_norm * std::max(std::pow(10, -digits), epsilon);
}

// A residual gathers in the slow modes, of which there are about two for each wavelength. The fewer they are and the
// more they stand out, the nearer it comes to the worst case. It may also lie where the probe is weakest.
double residual_gain(const Conditioning& conditioning, double unknowns, double side_norm) {
  const double gathering = std::sqrt(std::max(unknowns / (fewest_slow_modes + conditioning.phase / pi), 1.0));
  const double prominence = std::max(std::pow(conditioning.inverse_norm, 2) / conditioning.unknowns, 1.0);
  const double alignment = std::min(chance_margin * std::sqrt(unknowns), alignment_margin * gathering * prominence);
  return side_norm / conditioning.side_norm * conditioning.unknowns / unknowns * alignment * conditioning.unevenness;
}

void add_algebraic_error(OutputErrors& outputs, double residual, double gain) {
  for (OutputError& output : outputs) output.count(residual * gain * output.response);
}

double affordable_residual(const OutputErrors& outputs, const Judge& judge, double gain) {
  double residual = 1;
  for (const OutputError& output : outputs) {
    if (output.size > 0 && gain * output.response > 0)
      residual = std::min(residual, algebraic_share * judge.allowance(output) / (gain * output.response));
  }
  return residual;
}

double unseen_error(double digits) { return std::pow(10, -digits - unseen_digits); }

// For a hypersingular equation it is no help to shorten the panels: each level of the vertex adds the same error, and
// digits add levels.
double unrefined_error(const BoundarySystem& fine, const BoundarySystem& coarse) {
  const auto first_panel = [](const BoundarySystem& system, const Vertex& vertex) {
    const ChainMesh& mesh = system.meshes()[vertex.arms[0].curve];
    return mesh.elements[mesh.element_beside(vertex.arms[0])];
  };
  double worst = 0;
  for (const Vertex& vertex : fine.layout().vertices()) {
    if (!is_compressed(fine.equations(), vertex)) continue;
    const sdk::Element own = first_panel(fine, vertex);
    const sdk::Element other = first_panel(coarse, vertex);
    if (own.node_count != other.node_count) continue;
    double layers = 0;
    for (const Arm& arm : vertex.arms) {
      const Formulation& formulation = fine.equations().formulations()[arm.curve];
      layers += formulation.hypersingular ? static_cast<double>(formulation.components) : 0;
    }
    const double share = std::max(own.end - own.begin == other.end - other.begin ? vertex_share : 0,
                                  share_per_digit * fine.digits() * layers);
    worst = std::max(worst, share * std::pow(beside_vertex, -static_cast<double>(own.node_count)));
  }
  return worst;
}

// A difference that is the same to the last bit on both meshes has nothing of either in it.
void add_shared_error(OutputErrors& outputs, double relative) {
  for (OutputError& output : outputs)
    output.count(relative * (output.difference && output.error > 0 ? output.terms : output.size));
}

double rounding_floor(const Surroundings& outside, double phase) {
  return epsilon * ((outside.green().only_images ? hankel_rounding : sommerfeld_rounding) + phase);
}

void add_cancellation(OutputErrors& outputs, double floor) {
  for (OutputError& output : outputs)
    output.count(output.difference && output.error > 0 ? cancelling_margin * floor * output.terms : 0);
}

// Such errors are often of one pattern, and two solves may then agree by chance.
void add_row_rounding(OutputErrors& outputs, const OutputErrors& probed, double density) {
  for (const OutputError& noise : probed) {
    if (OutputError* output = find_output(outputs, noise.id))
      output->count_noise(entry_rounding * epsilon * density * noise.response);
  }
}

bool row_rounding_matters(const OutputErrors& outputs, double ratio, double digits) {
  return std::ranges::any_of(outputs, [&](const OutputError& output) {
    return chance_margin * entry_rounding * epsilon * ratio * output.response > unseen_error(digits) * output.size;
  });
}

InputSensitivity::InputSensitivity(double inverse_norm, double floor, double grazing, double period_phase)
    : at_anomaly_(grazing < near_anomaly), scale_(input_rounding / jitter) {
  // The order's wavenumber across the grating, over k, when k moves by a share of itself.
  const auto moved_by = [&](double share) { return 2 * share / (std::sqrt(grazing * grazing + 2 * share) + grazing); };
  if (at_anomaly_) {
    bound_ = std::max(floor, moved_by(epsilon) * period_phase) * inverse_norm;
    scale_ = std::max(scale_, moved_by(epsilon) / moved_by(jitter));
  } else if (inverse_norm >= resonant_norm) {
    bound_ = floor * inverse_norm;
  }
}

bool InputSensitivity::needs_solve(const OutputErrors& outputs, const Judge& judge) const {
  return std::ranges::any_of(outputs, [&](const OutputError& output) {
    return bound_margin * bound_ * output.size > output.error &&
           bound_margin * bound_ * output.terms > judge.allowance(output);
  });
}

void InputSensitivity::add_bound(OutputErrors& outputs) const {
  for (OutputError& output : outputs) output.count(bound_ * output.size);
}

bool InputSensitivity::add_measured(OutputErrors& outputs, OutputErrors changes, const Judge& judge) const {
  bool limits = false;
  for (OutputError& output : outputs) {
    const OutputError* change = find_output(changes, output.id);
    const double error = change != nullptr ? change->error * scale_ : 0;
    const bool greatest = error > output.error;
    const double terms = output.share ? 1 : output.terms;
    if (error <= judge.tolerance * terms) count_unavoidable(output, error, terms);
    output.count(error);
    limits |= greatest && error > judge.allowance(output);
  }
  return limits;
}

void borrow_errors(const OutputErrors& before, const OutputErrors& after, double norm_ratio, OutputErrors& own) {
  for (OutputError& output : own) {
    const auto a = std::ranges::find(before, output.id, &OutputError::id);
    const auto b = std::ranges::find(after, output.id, &OutputError::id);
    if (a == before.end() || b == after.end()) {
      output.error = HUGE_VAL;
      continue;
    }
    const auto growth = [&](double OutputError::*part) {
      return output.*part / std::max({(*a).*part, (*b).*part, 1e-300});
    };
    output.error = std::max(
        output.error, std::max(a->error, b->error) *
                          std::max({1.0, norm_ratio, growth(&OutputError::size), growth(&OutputError::response)}));
  }
}

// By Cauchy's inequality. The last term is several times the error, which is the margin for a weak probe.
void bound_interpolation_error(OutputErrors& outputs, double data_norm) {
  for (OutputError& output : outputs) output.count(data_norm * output.response);
}

void add_interpolation_error(OutputErrors& outputs, const OutputErrors& responses) {
  for (const OutputError& change : responses) {
    if (OutputError* output = find_output(outputs, change.id)) output->count(next_terms * change.response);
  }
}

}  // namespace littoral::detail
