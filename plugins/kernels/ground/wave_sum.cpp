#include "kernels/ground/wave_sum.hpp"

#include <numeric>
#include <optional>

#include "kernels/ground/butterfly.hpp"
#include "kernels/ground/parallel.hpp"

namespace littoral::kernels {
namespace {

using Members = std::vector<arma::uword>;

constexpr double direct_pairs = 12;       // for each point, up to which a block is summed pair by pair
constexpr double least_aspect = 6;        // a block may always be this many times as wide as it is distant
constexpr double phase_per_point = 0.05;  // of evanescent waves across a block, which it can afford
constexpr double large_share = 0.2;       // of all points, from which a block keeps its matrices and gets all threads
constexpr std::size_t most_kept_targets = 4;  // for each source; more are those of a picture, which is summed once
constexpr double derivative_margin = 30;

/// Points as (x, height on the shortest route), by which they are near or far.
struct Group {
  Members members;
  Span x{HUGE_VAL, -HUGE_VAL}, height{HUGE_VAL, 0};

  Group(Members chosen, std::span<const sdk::Point> all) : members(std::move(chosen)) {
    for (const arma::uword i : members) {
      x = {std::min(x[0], all[i].x), std::max(x[1], all[i].x)};
      height = {std::min(height[0], all[i].y), std::max(height[1], all[i].y)};
    }
  }
  [[nodiscard]] double size() const { return static_cast<double>(members.size()); }
};

struct Block {
  Group targets, sources;
  bool direct, large;
  std::optional<Butterfly> gathering{}, scattering{};
  arma::cx_vec weights{};

  [[nodiscard]] Reach reach() const {
    return {{targets.x[0] - sources.x[1], targets.x[1] - sources.x[0]}, targets.height, sources.height};
  }
};

class WaveSum final : public sdk::SummationPlan {
 public:
  WaveSum(std::shared_ptr<const Sommerfeld> function, const sdk::OrientedPoints& sources,
          std::span<const double> excluded, std::span<const double> target_x, std::span<const double> target_y,
          double tolerance, std::unique_ptr<sdk::SummationPlan> other)
      : function_(std::move(function)),
        other_(std::move(other)),
        tolerance_(std::max(tolerance / derivative_margin, 4e-16)),
        y_{{{target_y.begin(), target_y.end()}, {sources.y.begin(), sources.y.end()}}} {
    const Strata& strata = function_->spectrum().stack().strata();
    const Route& route = function_->spectrum().route();
    const Route shortest = route.across() ? Route{route.targets, route.sources, route.way(), route.way()} : route;
    heights_ = {route.target_height(strata), route.source_height(strata)};
    const std::array nearest{shortest.target_height(strata), shortest.source_height(strata)};
    for (std::size_t i = 0; i < target_x.size(); ++i) targets_.push_back({target_x[i], nearest[0].of(target_y[i])});
    for (std::size_t j = 0; j < sources.x.size(); ++j) {
      sources_.push_back({sources.x[j], nearest[1].of(sources.y[j])});
      normals_.push_back({sources.nx[j], heights_[1].sign * sources.ny[j]});
      excluded_.push_back(excluded.empty() ? 0 : excluded[j]);
    }
    const auto everything = [](std::span<const sdk::Point> points) {
      Members members(points.size());
      std::iota(members.begin(), members.end(), 0);
      return Group(std::move(members), points);
    };
    divide(everything(targets_), everything(sources_));
    for_blocks([&](std::size_t b) { prepare(blocks_[b]); });
  }

  void apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
             std::span<Complex> gradient_x, std::span<Complex> gradient_y) const override {
    const std::array results{value, gradient_x, gradient_y};
    for (const std::span<Complex> list : results) std::ranges::fill(list, Complex());
    if (other_) other_->apply(charge, dipole, value, gradient_x, gradient_y);
    std::vector<arma::cx_mat> parts(blocks_.size());
    for_blocks([&](std::size_t b) {
      const Block& block = blocks_[b];
      arma::cx_mat strengths(block.sources.members.size(), 3);
      for (arma::uword row = 0; row < strengths.n_rows; ++row) {
        const arma::uword j = block.sources.members[row];
        strengths.at(row, 0) = charge.empty() ? 0 : charge[j];
        strengths.at(row, 1) = dipole.empty() ? 0 : dipole[j] * (block.direct ? 1 : normals_[j].x);
        strengths.at(row, 2) = dipole.empty() ? 0 : dipole[j] * normals_[j].y;
      }
      parts[b] =
          block.gathering && block.scattering
              ? block.scattering->scatter(block.weights % block.gathering->gather(strengths), !gradient_x.empty())
              : sum_directly(block, strengths, !gradient_x.empty());
    });
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      for (arma::uword c = 0; c < parts[b].n_cols; ++c) {
        for (arma::uword row = 0; row < parts[b].n_rows; ++row)
          results[c][blocks_[b].targets.members[row]] += parts[b].at(row, c) * (c == 2 ? heights_[0].sign : 1);
      }
    }
  }

 private:
  template <class Work>
  void for_blocks(Work work) const {
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (blocks_[b].large) work(b);
    }
    parallel_for(blocks_.size(), [&](std::size_t b) {
      if (!blocks_[b].large) work(b);
    });
  }

  // NOLINTNEXTLINE(misc-no-recursion): a quarter of one set goes each time
  void divide(Group targets, Group sources) {
    if (targets.members.empty() || sources.members.empty()) return;
    const double points = targets.size() + sources.size();
    Block block{std::move(targets), std::move(sources), false,
                points > large_share * static_cast<double>(targets_.size() + sources_.size())};
    const Reach reach = block.reach();
    const double phase = std::abs(function_->spectrum().k()) * reach.widest() + phase_per_point * points;
    double clear = reach.widest() / std::max(least_aspect, -phase / std::log(tolerance_));
    for (const arma::uword j : block.sources.members) clear = std::max(clear, 1.5 * excluded_[j]);
    block.direct = block.targets.size() * block.sources.size() <= direct_pairs * points;
    clear -= function_->spectrum().gap();
    if (block.direct || reach.nearest() > clear) return blocks_.push_back(std::move(block));

    // Points that are clear of the ground are set apart if they are many. Otherwise the wider set is halved.
    const auto high = [&](const Group& group, std::span<const sdk::Point> all) {
      const auto count = std::ranges::count_if(group.members, [&](arma::uword i) { return all[i].y > clear; });
      return static_cast<double>(count) / group.size();
    };
    const std::array shares{high(block.targets, targets_), high(block.sources, sources_)};
    const bool by_height = std::ranges::max(shares) > 0.25;
    const bool of_targets = by_height
                                ? shares[0] > shares[1]
                                : block.targets.x[1] - block.targets.x[0] > block.sources.x[1] - block.sources.x[0];
    const std::span<const sdk::Point> all = of_targets ? targets_ : sources_;
    Members& members = (of_targets ? block.targets : block.sources).members;
    auto cut = members.begin() + std::ssize(members) / 2;
    if (by_height) {
      cut = std::partition(members.begin(), members.end(), [&](arma::uword i) { return all[i].y > clear; });
    } else {
      std::ranges::nth_element(members, cut, {}, [&](arma::uword i) { return all[i].x; });
    }
    for (Group half : {Group({members.begin(), cut}, all), Group({cut, members.end()}, all)})
      of_targets ? divide(std::move(half), block.sources) : divide(block.targets, std::move(half));
  }

  void prepare(Block& block) const {
    if (block.direct) return;
    Reach reach{block.reach().along, {HUGE_VAL, 0}, {HUGE_VAL, 0}};
    std::array<std::vector<sdk::Point>, 2> points;  // of the targets and the sources, with this route's own heights
    for (std::size_t end = 0; end < 2; ++end) {
      Span& range = end == 0 ? reach.target : reach.source;
      for (const arma::uword i : (end == 0 ? block.targets : block.sources).members) {
        const double height = heights_[end].of(y_[end][i]);
        points[end].push_back({(end == 0 ? targets_ : sources_)[i].x, height});
        range = {std::min(range[0], height), std::max(range[1], height)};
      }
    }
    const std::vector<PlaneWave> rule = sommerfeld_rule(function_->spectrum(), reach, -std::log(tolerance_));
    WaveSet leaving;
    WaveSet incoming;
    for (const PlaneWave& wave : rule) {
      leaving.along.push_back(-wave.along);
      leaving.up.push_back(wave.source_up);
      incoming.along.push_back(wave.along);
      incoming.up.push_back(wave.target_up);
    }
    const bool keep = block.large && targets_.size() < most_kept_targets * sources_.size();
    const Butterfly& from = block.gathering.emplace(points[1], std::move(leaving), tolerance_, keep);
    const Butterfly& to = block.scattering.emplace(points[0], std::move(incoming), tolerance_, keep);
    block.weights.set_size(rule.size());
    for (std::size_t m = 0; m < rule.size(); ++m) {
      const Complex phase = rule[m].along * (to.center().x - from.center().x) + rule[m].target_up * to.center().y +
                            rule[m].source_up * from.center().y;
      block.weights[m] =
          rule[m].weight * std::exp(Complex(0, 1) * phase + from.waves().growth(m) + to.waves().growth(m));
    }
  }

  /// The first two columns of the strengths are the charges and dipoles.
  [[nodiscard]] arma::cx_mat sum_directly(const Block& block, const arma::cx_mat& strengths, bool gradient) const {
    const Members& members = block.sources.members;
    const std::size_t n = members.size();
    arma::cx_mat results(block.targets.members.size(), gradient ? 3 : 1);
    parallel_for(results.n_rows, [&](std::size_t row) {
      std::vector<double> storage(13 * n);
      const auto list = [&](std::size_t i) { return std::span(storage).subspan(i * n, n); };
      const sdk::Layers<sdk::SplitComplex> out{
          {list(5), list(6)}, {list(7), list(8)}, {list(9), list(10)}, {list(11), list(12)}};
      const sdk::Point at = targets_[block.targets.members[row]];
      const double y = y_[0][block.targets.members[row]];
      for (std::size_t j = 0; j < n; ++j) {
        const sdk::Point source = sources_[members[j]];
        list(0)[j] = at.x - source.x;
        list(1)[j] = y - y_[1][members[j]];
        list(2)[j] = normals_[members[j]].x;
        list(3)[j] = heights_[1].sign * normals_[members[j]].y;
        list(4)[j] = std::norm(Complex(list(0)[j], at.y + source.y + function_->spectrum().gap())) <=
                             std::pow(excluded_[members[j]], 2)
                         ? 0
                         : 1;
      }
      for (arma::uword c = 1; c <= (gradient ? 2 : 1); ++c) {
        const sdk::Point normal = c == 1 ? sdk::Point{1, 0} : sdk::Point{0, heights_[0].sign};
        std::fill(storage.begin() + static_cast<std::ptrdiff_t>(5 * n), storage.end(), 0);
        function_->add({{at.x, y}, normal, list(0), list(1), list(2), list(3), list(4), {}}, 0, out);
        for (std::size_t j = 0; j < n; ++j) {
          if (c == 1) results.at(row, 0) += out.single[j] * strengths.at(j, 0) + out.dipole[j] * strengths.at(j, 1);
          if (gradient)
            results.at(row, c) += out.adjoint[j] * strengths.at(j, 0) + out.hypersingular[j] * strengths.at(j, 1);
        }
      }
    });
    return results;
  }

  std::shared_ptr<const Sommerfeld> function_;
  std::unique_ptr<sdk::SummationPlan> other_;
  double tolerance_;
  std::array<std::vector<double>, 2> y_;  // of the targets and the sources, as are the next
  std::array<Height, 2> heights_;
  std::vector<sdk::Point> targets_, sources_, normals_;
  std::vector<double> excluded_;
  std::vector<Block> blocks_;
};

}  // namespace

std::unique_ptr<sdk::SummationPlan> plan_waves(std::shared_ptr<const Sommerfeld> function,
                                               const sdk::OrientedPoints& sources, std::span<const double> excluded,
                                               std::span<const double> target_x, std::span<const double> target_y,
                                               double tolerance, std::unique_ptr<sdk::SummationPlan> other) {
  return std::make_unique<WaveSum>(std::move(function), sources, excluded, target_x, target_y, tolerance,
                                   std::move(other));
}

}  // namespace littoral::kernels
