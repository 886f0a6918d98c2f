#include "equations/laplace_multipole.hpp"

#include <cblas.h>

#include <algorithm>

#include "kernels/ground/parallel.hpp"
#include "littoral/sdk/vectorised.hpp"

namespace littoral::equations {

using namespace kernels::fmm;  // NOLINT(google-build-using-namespace)
using sdk::Complex;

struct Transfer {
  const double *in, *powers;
  double* out;
};

namespace {

/// The bound for sources and targets in the corners of their boxes is 0.26. Clouds and curves gain more.
constexpr double digits_per_term = 0.36;
constexpr std::size_t boxes_in_batch = 32;

std::size_t terms_for(double tolerance) {
  const double terms = 2 - std::log10(std::clamp(tolerance, 1e-16, 0.1)) / digits_per_term;
  return (static_cast<std::size_t>(terms) + 3) / 4 * 4;
}

std::size_t slot_of(Offset offset) {
  return static_cast<std::size_t>(offset[0] + 3) * 7 + static_cast<std::size_t>(offset[1] + 3);
}

/// Real parts and then imaginary ones, for each number in turn.
std::vector<double> powers_of(std::size_t terms, std::complex<long double> first, std::complex<long double> second) {
  std::vector<double> all(4 * terms);
  for (std::size_t start = 0; const std::complex<long double> base : {first, second}) {
    std::complex<long double> power = 1;
    for (std::size_t k = 0; k < terms; ++k, power *= base) {
      all[start + k] = static_cast<double>(power.real());
      all[start + terms + k] = static_cast<double>(power.imag());
    }
    start += 2 * terms;
  }
  return all;
}

/// By the term that goes in, and then by the one that comes out.
std::vector<double> matrix_of(std::size_t terms, const std::function<double(std::size_t in, std::size_t out)>& entry) {
  std::vector<double> matrix(terms * terms);
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i] = entry(i / terms, i % terms);
  return matrix;
}

/// out = keep out + a b, for lists that have their real parts first.
template <bool keep>
inline void multiply(std::size_t terms, const double* __restrict a, const double* __restrict b,
                     double* __restrict out) {
#pragma omp simd
  for (std::size_t k = 0; k < terms; ++k) {
    out[k] = (keep ? out[k] : 0) + a[k] * b[k] - a[terms + k] * b[terms + k];
    out[terms + k] = (keep ? out[terms + k] : 0) + a[k] * b[terms + k] + a[terms + k] * b[k];
  }
}

LITTORAL_VECTORISED void translate(std::size_t terms, const double* matrix, std::span<const Transfer> moves,
                                   double* scratch) {
  const std::size_t size = 2 * terms;
  double* products = scratch + size * moves.size();
  for (std::size_t m = 0; m < moves.size(); ++m)
    multiply<false>(terms, moves[m].in, moves[m].powers, scratch + size * m);
  const auto n = static_cast<int>(terms);
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, static_cast<int>(2 * moves.size()), n, n, 1, scratch, n,
              matrix, n, 0, products, n);
  for (std::size_t m = 0; m < moves.size(); ++m)
    multiply<true>(terms, products + size * m, moves[m].powers + size, moves[m].out);
}

template <class Numbers>
Numbers within(Numbers numbers, Range range) {
  return numbers.empty() ? numbers : numbers.subspan(range.first, range.count);
}

sdk::SplitComplex within(sdk::SplitComplex numbers, Range range) {
  return {within(numbers.re, range), within(numbers.im, range)};
}

}  // namespace

/// Translations by one matrix, which are done together.
class LaplaceMultipole::Batch {
 public:
  void add(const Translation& translation, Offset offset, sdk::SplitComplex in, sdk::SplitComplex out) {
    moves_.push_back({in.re.data(), translation.by_offset[slot_of(offset)].data(), out.re.data()});
  }
  void run(std::size_t terms, const Translation& translation) {
    constexpr std::size_t most_moves = 96;  // whose scratch stays in a core's own cache
    scratch_.resize(4 * terms * most_moves);
    for (std::size_t first = 0; first < moves_.size(); first += most_moves)
      translate(terms, translation.matrix.data(),
                std::span(moves_).subspan(first, std::min(most_moves, moves_.size() - first)), scratch_.data());
    moves_.clear();
  }

 private:
  std::vector<Transfer> moves_;
  std::vector<double> scratch_;
};

// The matrices are the binomial coefficients of Greengard and Rokhlin's three lemmas, J. Comput. Phys. 73 (1987) 325.
LaplaceMultipole::LaplaceMultipole(const sdk::OrientedPoints& sources, std::span<const double> excluded, Cloud targets,
                                   double tolerance)
    : terms_(terms_for(tolerance)) {
  const auto square = static_cast<double>(terms_ * terms_);
  const LevelCosts costs{.splitting = 200 + 0.4 * square, .translating = 10 + square / 24, .most_points = 4000};
  tree_ = build_tree({sources.x, sources.y}, excluded, targets, 1e-100, [&](double /*width*/) { return costs; });
  for (const std::uint32_t i : tree_.sources.index) {
    nx_.push_back(sources.nx[i]);
    ny_.push_back(sources.ny[i]);
    excluded_.push_back(excluded.empty() ? 0 : excluded[i]);
  }
  first_box_.push_back(0);
  for (const Level& level : tree_.levels) first_box_.push_back(first_box_.back() + level.boxes.size());

  std::vector<std::vector<double>> choose(2 * terms_, std::vector<double>(2 * terms_));
  for (std::size_t n = 0; n < choose.size(); ++n) {
    for (std::size_t k = 0; k <= n; ++k) choose[n][k] = k == 0 ? 1 : choose[n - 1][k - 1] + choose[n - 1][k];
  }
  const auto of_logarithm = [](std::size_t l) { return -1 / static_cast<double>(l); };
  upwards_.matrix = matrix_of(terms_, [&](std::size_t k, std::size_t l) {
    return l == 0 ? static_cast<double>(k == 0) : k == 0 ? of_logarithm(l) : choose[l - 1][k - 1];
  });
  across_.matrix = matrix_of(terms_, [&](std::size_t k, std::size_t l) {
    return k > 0 ? choose[l + k - 1][k - 1] : l > 0 ? of_logarithm(l) : 0;
  });
  downwards_.matrix = matrix_of(terms_, [&](std::size_t k, std::size_t l) { return choose[k][l]; });
  for (int i = 0; i < 49; ++i) {
    const Offset offset{i / 7 - 3, i % 7 - 3};
    const std::complex<long double> z(offset[0], offset[1]);
    if (std::norm(z) > 2) across_.by_offset[slot_of(offset)] = powers_of(terms_, -1.0L / z, 1.0L / z);
    if (std::norm(z) != 2) continue;  // a child lies a quarter of that from its parent
    upwards_.by_offset[slot_of(offset)] = powers_of(terms_, 2.0L / z, z / 4.0L);
    downwards_.by_offset[slot_of(offset)] = powers_of(terms_, z / 4.0L, 2.0L / z);
  }
}

sdk::SplitComplex LaplaceMultipole::expansion(std::vector<double>& all, std::size_t l, std::size_t box) const {
  const std::span both = std::span(all).subspan(2 * terms_ * (first_box_[l] + box), 2 * terms_);
  return {both.first(terms_), both.last(terms_)};
}

void LaplaceMultipole::for_batches(std::size_t l, const std::function<void(Range, Batch&)>& work) const {
  const std::size_t count = tree_.levels[l].boxes.size();
  kernels::parallel_for((count + boxes_in_batch - 1) / boxes_in_batch, [&](std::size_t b) {
    thread_local Batch batch;
    work({static_cast<std::uint32_t>(b * boxes_in_batch),
          static_cast<std::uint32_t>(std::min(boxes_in_batch, count - b * boxes_in_batch))},
         batch);
  });
}

RealSources LaplaceMultipole::load(std::span<const Complex> charge, std::span<const Complex> dipole,
                                   bool imaginary) const {
  const std::size_t n = nx_.size();
  const auto part_of = [&](Complex strength) {
    return (imaginary ? strength.imag() : strength.real()) * (-1 / sdk::two_pi);
  };
  const auto list = [&](std::size_t i, std::span<const Complex> from) {
    const bool any = std::ranges::any_of(from, [&](Complex strength) { return part_of(strength) != 0; });
    return std::span(strengths_).subspan(i * n, any ? n : 0);
  };
  strengths_.resize(3 * n);
  const std::span<double> charges = list(0, charge);
  const sdk::SplitComplex moments{list(1, dipole), list(2, dipole)};
  for (std::size_t i = 0; i < charges.size(); ++i) charges[i] = part_of(charge[tree_.sources.index[i]]);
  for (std::size_t i = 0; i < moments.re.size(); ++i)
    moments.set(i, Complex(nx_[i], ny_[i]) * part_of(dipole[tree_.sources.index[i]]));
  return {tree_.sources.x, tree_.sources.y, excluded_, charges, moments};
}

void LaplaceMultipole::ascend(const RealSources& sources) const {
  for (std::size_t l = tree_.levels.size(); l-- > 0;) {
    const Level& level = tree_.levels[l];
    for_batches(l, [&](Range boxes, Batch& batch) {
      for (std::size_t b = boxes.first; b < boxes.first + boxes.count; ++b) {
        const Box& box = level.boxes[b];
        if (!box.emits) continue;
        const Range own = box.sources;
        if (box.children.count == 0) {
          form_expansion({within(sources.x, own),
                          within(sources.y, own),
                          {},
                          within(sources.charge, own),
                          within(sources.moment, own)},
                         box.center, level.width, expansion(outgoing_, l, b));
        }
        for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
          const Box& child = tree_.levels[l + 1].boxes[c];
          if (child.emits)
            batch.add(upwards_, towards(box, child), expansion(outgoing_, l + 1, c), expansion(outgoing_, l, b));
        }
      }
      batch.run(terms_, upwards_);
    });
  }
}

void LaplaceMultipole::descend(const RealSources& sources, const RealTargets& targets) const {
  const auto targets_in = [&](const Box& box) {
    const Range own = box.targets;
    return RealTargets{within(targets.x, own), within(targets.y, own), within(targets.value, own),
                       within(targets.derivative, own)};
  };
  for (std::size_t l = 0; l < tree_.levels.size(); ++l) {
    const Level& level = tree_.levels[l];
    std::array<double, 19> log_distance{};  // by the square of an offset
    for (std::size_t i = 1; i < log_distance.size(); ++i) log_distance[i] = std::log(level.width * std::sqrt(i));
    for_batches(l, [&](Range boxes, Batch& batch) {
      for (std::size_t b = boxes.first; b < boxes.first + boxes.count; ++b) {
        const Box& box = level.boxes[b];
        if (box.direct.count > 0) add_nearby(sources, part(level.direct, box.direct), targets_in(box));
        for (const std::uint32_t s : part(level.separated, box.separated)) {
          const Offset offset = level.offset(box, level.boxes[s]);
          const int square = offset[0] * offset[0] + offset[1] * offset[1];
          expansion(incoming_, l, b).re[0] +=
              expansion(outgoing_, l, s).re[0] * log_distance[static_cast<std::size_t>(square)];
          batch.add(across_, offset, expansion(outgoing_, l, s), expansion(incoming_, l, b));
        }
      }
      batch.run(terms_, across_);
      for (std::size_t b = boxes.first; b < boxes.first + boxes.count; ++b) {
        const Box& box = level.boxes[b];
        if (!box.receives) continue;
        if (box.children.count == 0)
          add_expansion(expansion(incoming_, l, b), box.center, level.width, targets_in(box));
        for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
          const Box& child = tree_.levels[l + 1].boxes[c];
          if (child.receives)
            batch.add(downwards_, towards(box, child), expansion(incoming_, l, b), expansion(incoming_, l + 1, c));
        }
      }
      batch.run(terms_, downwards_);
    });
  }
}

void LaplaceMultipole::apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
                             std::span<Complex> gradient_x, std::span<Complex> gradient_y) const {
  const std::lock_guard lock(busy_);
  for (const std::span<Complex> results : {value, gradient_x, gradient_y}) std::ranges::fill(results, Complex());
  const std::size_t n = tree_.targets.x.size();
  const std::size_t slopes = gradient_x.size();
  for (const bool imaginary : {false, true}) {
    const RealSources sources = load(charge, dipole, imaginary);
    if (n == 0 || (sources.charge.empty() && !sources.moment.wanted())) continue;
    results_.assign(n + 2 * slopes, 0);
    for (std::vector<double>* expansions : {&outgoing_, &incoming_})
      expansions->assign(2 * terms_ * first_box_.back(), 0);
    const std::span results(results_);
    const RealTargets targets{
        tree_.targets.x, tree_.targets.y, results.first(n), {results.subspan(n, slopes), results.last(slopes)}};
    ascend(sources);
    descend(sources, targets);
    const Complex unit = imaginary ? Complex(0, 1) : 1;
    for (std::size_t i = 0; i < n; ++i) value[tree_.targets.index[i]] += unit * targets.value[i];
    for (std::size_t i = 0; i < slopes; ++i) {
      gradient_x[tree_.targets.index[i]] += unit * targets.derivative.re[i];
      gradient_y[tree_.targets.index[i]] -= unit * targets.derivative.im[i];
    }
  }
}

}  // namespace littoral::equations
