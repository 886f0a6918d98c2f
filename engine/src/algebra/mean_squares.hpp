// The means of |f|^2 over an interval, for functions that are dear to sample and may have poles very close to it. They
// are fitted by rational functions on panels, and the fits are integrated. docs/mathematics.md has it under "Bands".
#pragma once

#include <map>

#include "algebra/rational.hpp"

namespace littoral::detail {

class MeanSquares {
 public:
  struct Goal {
    double from = 0, to = 0;
    double phase = 0;      ///< by which the parts of a function may drift apart over the interval
    double tolerance = 0;  ///< of each root mean square
    /// The functions whose means are wanted. The rest are sentinels, in which a pole stands out however narrow it is.
    std::size_t outputs = 0;
    double noise = 0;         ///< the relative error of a sample
    bool real_poles = false;  ///< any pole lies on the interval itself
  };

  struct Sample {
    arma::cx_rowvec values;
    arma::rowvec floors{};  ///< of the outputs' absolute errors, if there are any
    double error = 0;       ///< relative; it may pass the tolerance on a sharp peak, and counts by its share of a mean
  };

  struct Result {
    std::vector<double> means;  ///< NaN for a function that is not finite
    double error = HUGE_VAL;
    double inherited = 0;                 ///< the part of it that comes from the samples' own errors
    std::optional<double> singularity{};  ///< a pole that is on the interval, or too close to it to integrate
  };

  explicit MeanSquares(const Goal& goal);

  /// Where samples are needed next; nowhere once it is done, or has taken too many, or has had a useless one.
  [[nodiscard]] std::span<const double> wanted() const { return wanted_; }
  /// One for each of those.
  void add(std::vector<Sample> samples);
  [[nodiscard]] Result result() const;
  [[nodiscard]] std::size_t count() const { return samples_.size(); }

 private:
  struct Panel {
    double from = 0, to = 0;
    bool open = true;  // it has samples that it has not yet fitted
    std::optional<Barycentric> fit{};
    std::vector<double> checks{};  // new samples, which that fit must predict
    arma::rowvec integrals{};
    arma::rowvec changes{};    // the integrals of the difference between the last two fits' squares
    arma::rowvec inherited{};  // and of the squares times the samples' errors
    double output_miss = HUGE_VAL, sentinel_miss = HUGE_VAL;  // at the checks
    std::array<arma::uword, 2> hardest{};                     // the functions with those misses
    std::vector<double> disputed{};    // a point between each two samples, from where those fits differ most
    std::vector<double> approaches{};  // points nearer to poles whose widths are not yet known
  };

  void set_scales();
  [[nodiscard]] arma::vec points_in(const Panel& panel) const;
  /// A row for each, in units of the functions' typical sizes.
  [[nodiscard]] arma::cx_mat values_at(const arma::vec& points) const;
  /// The error of each sample that is above the tolerance, which no fit can be asked to follow; or else 0.
  [[nodiscard]] arma::vec excesses_at(const arma::vec& points) const;
  [[nodiscard]] double sentinel_tolerance(const arma::vec& points) const;
  void check(Panel& panel) const;
  [[nodiscard]] Barycentric fit(const Panel& panel, const arma::vec& points) const;
  void integrate(Panel& panel, const Barycentric& next, std::vector<Complex> poles) const;
  void approach(Panel& panel, Complex pole);
  [[nodiscard]] double error_of(const Panel& panel, const arma::rowvec& totals) const;
  [[nodiscard]] arma::rowvec totals(arma::rowvec Panel::*part) const;
  [[nodiscard]] double inherited_error() const;
  void refine(Panel& panel);
  void plan();

  Goal goal_;
  double first_gap_ = 0;  // the widest between the first samples
  std::vector<double> wanted_;
  std::map<double, Sample> samples_;
  arma::rowvec scales_;
  std::vector<bool> absent_;
  std::vector<Panel> panels_;
  std::optional<double> singularity_;
  double useless_ = 0;  // the error of a sample that ended the work
};

}  // namespace littoral::detail
