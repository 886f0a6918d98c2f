#pragma once

#include <memory>
#include <mutex>
#include <set>

#include "problem/constants.hpp"
#include "problem/index_table.hpp"
#include "problem/key.hpp"
#include "problem/passive_fit.hpp"
#include "problem/sampled_function.hpp"
#include "problem/terms.hpp"

namespace littoral::detail {

/// The tables that a problem names, each read once for all its wavenumbers. It is thread safe.
class IndexTables {
 public:
  const IndexTable& get(const std::filesystem::path& file, const std::vector<std::string>& words);
  /// Of one of those, with the other arguments of PassiveFit.
  const PassiveFit& fit(const std::filesystem::path& file, const IndexTable& table, const std::array<double, 3>& box);
  std::shared_ptr<const CubicSpline> spline(const std::filesystem::path& file);
  [[nodiscard]] std::string checksums() const;
  /// Of those that have been read.
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::pair<std::filesystem::path, std::vector<std::string>>, IndexTable> tables_;
  std::map<std::filesystem::path, std::shared_ptr<const CubicSpline>> splines_;
  std::map<std::tuple<std::filesystem::path, const IndexTable*, std::array<double, 3>>, PassiveFit> fits_;
  std::string checksums_;
};

/// The variables and models by which a material changes along a sweep, at one wavenumber.
class Dispersion final : public Constants {
 public:
  /// The material of the background, which all others are made relative to.
  struct Host {
    Complex index = 1, flux_ratio = 1;
  };

  /// At one of the problem's wavenumbers. Until it is immersed, it serves only to read the background.
  Dispersion(const Problem& problem, Complex k, std::shared_ptr<IndexTables> tables)
      : Constants(problem.variables, problem.terms.length_unit), problem_(problem), k_(k), tables_(std::move(tables)) {}

  /// The same at the real part of its wavenumber.
  [[nodiscard]] Dispersion on_axis() const {
    Dispersion there(problem_, k_.real(), tables_);
    there.host_ = host_;
    return there;
  }

  void immerse(const Host& host) { host_ = host; }
  [[nodiscard]] Host host() const { return host_.value_or(Host()); }
  [[nodiscard]] bool has_host() const { return has_background(problem_); }
  /// The background's wavenumber over the problem's, which is that in vacuum unless it is given as a wavenumber.
  [[nodiscard]] Complex scale() const { return terms().variable == Terms::Variable::wavenumber ? 1 : host().index; }

  static const std::vector<std::string>& own_names();
  [[nodiscard]] std::vector<std::string> names() const override;
  Complex value(std::string_view name, std::span<const Argument> arguments) override {
    return has(name) ? Constants::value(name, arguments) : values_.emplace_back(evaluate(name, arguments));
  }

  std::function<Complex(double)> interpolant(const std::string& file) override;

  [[nodiscard]] const std::map<std::string, WallFunction>& functions() const { return problem_.functions; }
  [[nodiscard]] const Terms& terms() const { return problem_.terms; }
  [[nodiscard]] Complex k() const { return k_; }
  [[nodiscard]] const std::shared_ptr<IndexTables>& tables() const { return tables_; }
  /// Whether it is for resonances alone, whose materials are continued to complex frequencies.
  [[nodiscard]] bool continued() const { return problem_.resonances && problem_.wavenumbers.empty(); }
  /// Whether any name that depends on the wavenumber has been asked for.
  [[nodiscard]] bool used() const { return !values_.empty(); }
  /// What they came to, in turn.
  [[nodiscard]] const std::vector<Complex>& values() const { return values_; }
  /// Names the parameter that the next expressions are, if it is a permittivity that takes no power of its terms. A
  /// table of permittivity and Sellmeier's formula then give a permittivity, where they would give its root.
  void expect_permittivity(std::optional<Key> key) {
    permittivity_ = std::move(key);
    forget();
  }
  /// By Miki's model, the impedance and the wavenumber of a material, over the background's.
  std::array<Complex, 2> porous(double flow_resistivity);
  /// Of models that were used outside their range, or for the wrong quantity.
  void warn(std::string message) { warnings_.insert(std::move(message)); }
  [[nodiscard]] const std::set<std::string>& warnings() const { return warnings_; }

 private:
  [[nodiscard]] Complex in_vacuum() const {
    return terms().variable == Terms::Variable::wavenumber ? k_ / host().index : k_;
  }
  // They are complex only for a pulse or for resonances.
  [[nodiscard]] Complex wavelength() const;
  [[nodiscard]] Complex in_metres() const;
  [[nodiscard]] Complex frequency() const;
  Complex evaluate(std::string_view name, std::span<const Argument> arguments);
  Complex table(std::span<const Argument> arguments);
  [[nodiscard]] Complex lorentz(std::span<const Argument> arguments) const;
  [[nodiscard]] Complex sellmeier(std::span<const Argument> arguments) const;
  Complex miki(std::span<const Argument> arguments);

  const Problem& problem_;
  Complex k_;
  std::optional<Host> host_;
  std::shared_ptr<IndexTables> tables_;
  std::optional<Key> permittivity_;
  std::vector<Complex> values_;
  std::set<std::string> warnings_;
};

}  // namespace littoral::detail
