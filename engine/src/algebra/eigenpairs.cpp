// Ruhe's method of successive linear problems (1973). The matrix is replaced by its secant at a shift, and subspace
// iteration finds the eigenvalues of that pencil which are nearest.
#include "algebra/eigenpairs.hpp"

#include "support/disjoint_sets.hpp"

namespace littoral::detail {

namespace {

constexpr int most_rounds = 8;            // each doubles the digits, so an estimate that needs more is false
constexpr int most_sweeps = 20;           // each gains the ratio of the distances to the wanted and the next eigenvalue
constexpr std::size_t spare_vectors = 2;  // which make that the next but two
constexpr double surplus_move = 100;  // times its uncertainty, of an estimate for which its cluster has no eigenvalue
// These are divided by the function's rate.
constexpr double off_the_value = 1e-9;    // so that the nearest eigenvalue does not drown the next
constexpr double shortest_secant = 1e-6;  // its difference keeps ten digits
constexpr double longest_move = 1;        // beyond which the secant says nothing
/// Eight times the error of a coarse mesh's pole, so as to join copies of one.
constexpr double widest_link = 4e-3;

struct Iterate {
  Eigenpair pair;
  double uncertainty = 0;
  std::size_t solve = 0;  // that gave it, counted from 1
  bool lost = false;
};

double secant_of(const MatrixFunction& matrix) {
  return std::max(std::sqrt(matrix.noise), shortest_secant) / matrix.rate;
}

void improve(const Context& context, const MatrixFunction& matrix, std::span<Iterate* const> cluster, double accuracy) {
  Complex shift = Complex(0.6, 0.8) * (off_the_value / matrix.rate);
  for (const Iterate* member : cluster) shift += member->pair.value / static_cast<double>(cluster.size());
  const double secant = ((shift + secant_of(matrix)) - shift).real();
  arma::cx_mat at_shift = matrix.transpose_at(shift);
  arma::cx_mat change = matrix.transpose_at(shift + secant);
  change -= at_shift;
  const LuFactors factors(context, std::move(at_shift));

  arma::cx_mat image =
      factors.solution(random_phases(matrix.size, std::min(cluster.size() + spare_vectors, matrix.size), 3));
  std::vector<Eigenpair> found(cluster.size(), {missing});
  double movement = HUGE_VAL;
  for (int sweep = 0; sweep < most_sweeps && !(movement <= accuracy); ++sweep) {
    arma::cx_mat basis;
    arma::cx_mat triangle;
    arma::cx_vec values;
    arma::cx_mat vectors;
    if (!image.is_finite() || !arma::qr_econ(basis, triangle, image)) break;
    image = factors.solution((basis.st() * change).st());
    if (!arma::eig_gen(values, vectors, arma::cx_mat(basis.t() * image))) break;
    values = shift - secant / values;
    movement = sweep == 0 ? HUGE_VAL : 0;
    for (std::size_t i = 0; i < cluster.size(); ++i) {
      const arma::uword nearest =
          arma::abs(values - cluster[i]->pair.value).eval().replace(missing, HUGE_VAL).index_min();
      movement = std::max(movement, std::abs(values[nearest] - found[i].value));
      found[i] = {std::exchange(values[nearest], missing), arma::normalise(image * vectors.col(nearest))};
    }
  }
  for (std::size_t i = 0; i < cluster.size(); ++i) {
    const double step = std::abs(found[i].value - shift);
    const bool surplus = cluster.size() > 1 && std::abs(found[i].value - cluster[i]->pair.value) >
                                                   surplus_move * std::max(cluster[i]->uncertainty, accuracy);
    cluster[i]->lost = surplus || !(step * matrix.rate < longest_move) || !(found[i].value.real() > 0);
    cluster[i]->pair = std::move(found[i]);
    cluster[i]->uncertainty = std::max(matrix.rate * step * (step + secant), movement);
  }
}

}  // namespace

std::vector<std::vector<std::size_t>> linked_sets(std::size_t count,
                                                  const std::function<bool(std::size_t, std::size_t)>& linked) {
  DisjointSets sets(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (linked(i, j)) sets.unite(i, j);
    }
  }
  return sets.members();
}

std::vector<Eigenpair> polish(const Context& context, const MatrixFunction& matrix, std::span<const Complex> estimates,
                              double uncertainty, double accuracy) {
  std::vector<Iterate> iterates = mapped(estimates, [&](Complex value) { return Iterate{{value}, uncertainty}; });
  const auto close = [&](std::size_t i, std::size_t j) {
    constexpr double safety = 4;  // as an uncertainty is only a step's own estimate
    const Iterate& a = iterates[i];
    const Iterate& b = iterates[j];
    return !a.lost && !b.lost &&
           std::abs(a.pair.value - b.pair.value) <=
               std::min(safety * (std::max(a.uncertainty, accuracy) + std::max(b.uncertainty, accuracy)),
                        widest_link / matrix.rate);
  };
  for (std::size_t round = 0, solves = 0;; ++round) {
    std::vector<std::vector<Iterate*>> pending;
    for (const std::vector<std::size_t>& set : linked_sets(iterates.size(), close)) {
      const auto settled = [&](std::size_t i) {
        return iterates[i].lost ||
               (round > 0 && iterates[i].uncertainty <= accuracy && iterates[i].solve == iterates[set[0]].solve);
      };
      if (std::ranges::all_of(set, settled)) continue;
      pending.emplace_back();
      ++solves;
      for (const std::size_t i : set) {
        iterates[i].solve = solves;
        iterates[i].lost = round == most_rounds;
        pending.back().push_back(&iterates[i]);
      }
    }
    if (pending.empty() || round == most_rounds) break;
    matrix.for_each(context, pending.size(), [&](std::size_t c) { improve(context, matrix, pending[c], accuracy); });
  }
  return mapped(iterates, [](const Iterate& iterate) { return iterate.lost ? Eigenpair{missing} : iterate.pair; });
}

}  // namespace littoral::detail
