// The starter plugins, each spoiled in one way. A fault is named by the start of the check that must catch it.
#include <atomic>
#include <stdexcept>

#include "littoral/sdk.hpp"

#pragma push_macro("LITTORAL_PLUGIN")
#undef LITTORAL_PLUGIN
#define LITTORAL_PLUGIN(...)
// NOLINTBEGIN(bugprone-suspicious-include)
#include "starters/close-rule.cpp"
#include "starters/condition.cpp"
#include "starters/equation.cpp"
#include "starters/grading.cpp"
#include "starters/kernel.cpp"
#include "starters/panel.cpp"
#include "starters/quadrature.cpp"
#include "starters/smoother.cpp"
// NOLINTEND(bugprone-suspicious-include)
#pragma pop_macro("LITTORAL_PLUGIN")

namespace {

class Fault {
 public:
  explicit Fault(std::string name) : name_(std::move(name)) {}

  [[nodiscard]] bool is(std::string_view name) const { return name_ == name; }
  /// A small error if this is the fault, and otherwise none.
  [[nodiscard]] double when(std::string_view name) const { return is(name) ? 1e-3 : 0; }
  /// What the faults that all kinds share add to a result.
  [[nodiscard]] double shared() const {
    static std::atomic<int> threads = 0;
    thread_local const int thread = threads++;
    if (is("throws")) throw std::runtime_error("on purpose");
    return is("nan") ? std::nan("") : is("same results") ? 1e-14 * thread : 0;
  }

 private:
  std::string name_;
};

struct WrongGeometry : sdk::Geometry, Fault {
  using Fault::Fault;
  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    const double w = is("the curve is simple") ? 2 : 1;
    for (std::size_t j = 0; j < t.size(); ++j) {
      const double c = std::cos(w * t[j]);
      const double s = std::sin(w * t[j]);
      const double bump = when("the tangent jumps");
      out.set(j, {c + when("the curve closes") * t[j] + bump * t[j] * (2 * pi - t[j]) + shared(), s},
              {-w * s + when("first derivative") + bump * (2 * pi - 2 * t[j]), w * c},
              {-w * w * c + when("second derivative") - 2 * bump, -w * w * s});
    }
  }
};

struct WrongGrading : sdk::Grading, Fault {
  using Fault::Fault;
  [[nodiscard]] double order() const override { return is("flat") ? 5 : 4; }
  void evaluate(std::span<const double> s, std::span<std::array<double, 4>> out) const override {
    Polynomial().evaluate(s, out);
    for (std::size_t j = 0; j < s.size(); ++j) {
      out[j][0] *= 1 + when("its halves") + 50 * when("steps") * std::sin(200 * pi * s[j]) + shared();
      out[j][3] += when("derivatives");
    }
  }
};

struct WrongKernel : sdk::Kernel, sdk::FastSummation, Fault {
  struct Nothing : sdk::SummationPlan {
    void apply(std::span<const Complex> /*charge*/, std::span<const Complex> /*dipole*/, std::span<Complex> /*value*/,
               std::span<Complex> /*x*/, std::span<Complex> /*y*/) const override {}
  };

  using Fault::Fault;
  void evaluate(Complex k, int term, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    sdk::Pairs given = pairs;
    if (is("its logarithm")) given.log_weight = {};
    FreeSpace().evaluate(k * (1 + when("satisfies")), term, given, out);
    for (double& value : out.single.re) value *= 1 + when("each term") * pairs.target.x + shared();
    for (double& value : out.hypersingular.re) value += when("normal derivatives") + shared();
  }
  [[nodiscard]] sdk::Layers<sdk::Singularity> singularity(Complex k, const sdk::CurveJet& at) const override {
    auto parts = FreeSpace().singularity(k, at);
    parts.dipole.regular += when("its singular parts");
    return parts;
  }
  void far_field(Complex k, const sdk::OrientedPoints& at, std::span<const Complex> charge,
                 std::span<const Complex> dipole, std::span<const double> angles,
                 std::span<Complex> pattern) const override {
    FreeSpace().far_field(k * (1 + when("its far field")), at, charge, dipole, angles, pattern);
  }
  void plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                  std::span<Complex> derivative) const override {
    FreeSpace().plane_wave(k * (1 + when("its plane wave")), angle, at, value, derivative);
  }
  [[nodiscard]] std::unique_ptr<sdk::SummationPlan> plan(Complex /*k*/, const sdk::OrientedPoints& /*sources*/,
                                                         std::span<const double> /*excluded*/,
                                                         std::span<const double> /*x*/, std::span<const double> /*y*/,
                                                         double /*tolerance*/) const override {
    return std::make_unique<Nothing>();
  }
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return is("fast sums") && name == FastSummation::id ? static_cast<const FastSummation*>(this) : nullptr;
  }
};

struct WrongSmoother : sdk::Smoother, Fault {
  struct Functions : sdk::SmoothingFunctions {
    Functions(const Fault& spoiler, Waves right) : fault(spoiler), waves(std::move(right)) {}
    void evaluate(std::span<const double> dx, std::span<const double> dy, std::span<const double> nx,
                  std::span<const double> ny, sdk::SplitComplex value, sdk::SplitComplex derivative) const override {
      waves.evaluate(dx, dy, nx, ny, value, derivative);
      derivative.re[0] += fault.when("normal derivatives") + fault.shared();
    }
    [[nodiscard]] Complex second_derivative(int m) const override {
      return waves.second_derivative(m) + fault.when("second derivatives");
    }

    const Fault& fault;
    Waves waves;
  };

  using Fault::Fault;
  [[nodiscard]] int order() const override { return is("its order") ? 0 : 1; }
  [[nodiscard]] std::unique_ptr<sdk::SmoothingFunctions> at(Complex k, double eta,
                                                            std::span<const sdk::Point> series) const override {
    return std::make_unique<Functions>(*this, Waves(k * (1 + when("satisfies")), eta + when("meets"), series));
  }
};

struct WrongQuadrature : sdk::Quadrature, Fault {
  struct Mesh : sdk::PeriodicMesh {
    Mesh(const Fault& spoiler, const sdk::MeshRequest& request, const sdk::PeriodicRule& rule)
        : PeriodicMesh(request, rule),
          fault(spoiler),
          plain(request.nodes, PeriodicMesh::weights()[0] * (1 + spoiler.when("its plain sum"))) {}
    [[nodiscard]] std::span<const double> weights() const override { return plain; }
    [[nodiscard]] sdk::Correction correction(std::size_t node) const override {
      sdk::Correction result = PeriodicMesh::correction(node);
      result.unit += 0 * fault.shared();
      if (fault.is("order on the circle's Neumann")) result.pole = {};
      return result;
    }
    void interpolate(std::size_t element, std::span<const double> offsets, sdk::Interpolation& out) const override {
      PeriodicMesh::interpolate(element, offsets, out);
      out.rows[0] += fault.when("its interpolation") + fault.shared();
    }

    const Fault& fault;
    std::vector<double> plain;
  };

  using Fault::Fault;
  [[nodiscard]] sdk::QuadratureTraits traits() const override {
    return {.order = is("order on the circle's Dirichlet") ? 4 : 3};
  }
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    sdk::PeriodicRule rule;
    rule.log_weights = {-std::log(2 * pi)};
    return std::make_unique<Mesh>(*this, request, rule);
  }
};

struct WrongImage : sdk::ImageKernel, Fault {
  explicit WrongImage(std::string name)
      : ImageKernel(std::make_shared<FreeSpace>(), {sdk::Image::mirror({0, 0}, {0, 1}, 1)}), Fault(std::move(name)) {}

  void evaluate(Complex k, int term, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    sdk::Pairs given = pairs;
    if (is("every term") && term > 0) given.weight = {};
    ImageKernel::evaluate(k, term, given, out);
  }
  [[nodiscard]] sdk::Point singular_point(int term, sdk::Point x) const override {
    if (term == 0 || is("singular points")) return x;
    return {is("terms grow") ? -x.x : x.x, -x.y - when("an image's")};
  }
  [[nodiscard]] double clearance(sdk::Point x) const override { return x.y; }
};

struct WrongPanels : ProductRule, Fault {
  /// It takes the unit of every correction from its first panel.
  struct OneUnit : sdk::Mesh {
    explicit OneUnit(std::unique_ptr<sdk::Mesh> given) : mesh(std::move(given)) {}
    [[nodiscard]] std::span<const sdk::Place> nodes() const override { return mesh->nodes(); }
    [[nodiscard]] std::span<const double> weights() const override { return mesh->weights(); }
    [[nodiscard]] std::span<const sdk::Element> elements() const override { return mesh->elements(); }
    [[nodiscard]] sdk::Derivative derivative(std::size_t node, int n) const override {
      return mesh->derivative(node, n);
    }
    void interpolate(std::size_t element, std::span<const double> offsets, sdk::Interpolation& out) const override {
      mesh->interpolate(element, offsets, out);
    }
    [[nodiscard]] sdk::Correction correction(std::size_t node) const override {
      sdk::Correction result = mesh->correction(node);
      result.unit = mesh->correction(0).unit;
      return result;
    }

    std::unique_ptr<sdk::Mesh> mesh;
  };

  explicit WrongPanels(std::string name) : ProductRule(12), Fault(std::move(name)) {}
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    sdk::MeshRequest changed = request;
    if (is("it has two")) changed.corners = {};
    auto made = ProductRule::mesh(changed);
    return is("a solve on uneven") || is("it solves") ? std::make_unique<OneUnit>(std::move(made)) : std::move(made);
  }
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh_of(std::span<const sdk::Element> given) const override {
    std::vector<sdk::Element> changed(given.begin(), given.end());
    for (sdk::Element& panel : changed) {
      if (is("it meshes")) panel.begin = {panel.begin.anchor + static_cast<double>(panel.begin.offset)};
    }
    auto made = ProductRule::mesh_of(changed);
    return is("each panel's units") ? std::make_unique<OneUnit>(std::move(made)) : std::move(made);
  }
};

struct WrongEquation : sdk::Equation, sdk::LogarithmicSplit, sdk::FastSummation, Fault {
  using Fault::Fault;
  [[nodiscard]] sdk::EquationTraits traits() const override { return Screened(1).traits(); }
  void evaluate(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    Screened(1).evaluate(row, column, pairs, out);
    const double strength = 1 + when("Green's identity") + shared();
    for (const sdk::SplitComplex layer : {out.single, out.dipole, out.adjoint, out.hypersingular}) {
      for (double& value : layer.re) value *= strength;
    }
    for (std::size_t j = 0; j < out.single.re.size(); ++j) {
      out.single.re[j] *= 1 + when("a batch") * static_cast<double>(j);
      if (is("it keeps its digits")) out.single.re[j] = std::min(out.single.re[j], 10.0);
    }
    for (double& value : out.adjoint.re) value *= 1 + when("it is reciprocal");
    for (double& value : out.hypersingular.re) value += when("the second");
  }
  void logarithm(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                 const sdk::Layers<sdk::SplitComplex>& out) const override {
    evaluate(row, column, pairs, out);
  }
  [[nodiscard]] std::unique_ptr<sdk::SummationPlan> plan(Complex /*k*/, const sdk::OrientedPoints& /*sources*/,
                                                         std::span<const double> /*excluded*/,
                                                         std::span<const double> /*x*/, std::span<const double> /*y*/,
                                                         double /*tolerance*/) const override {
    return std::make_unique<WrongKernel::Nothing>();
  }
  [[nodiscard]] const void* ability(std::string_view name) const override {
    if (is("its singular integrals") && name == LogarithmicSplit::id) return static_cast<const LogarithmicSplit*>(this);
    return is("fast sums") && name == FastSummation::id ? static_cast<const FastSummation*>(this) : nullptr;
  }
};

struct WrongCloseRule : Dyadic, Fault {
  using Fault::Fault;
  [[nodiscard]] bool singular() const override { return is("it holds on the curve"); }
  [[nodiscard]] std::optional<sdk::CloseWeights> weights(const sdk::CloseTarget& target,
                                                         const sdk::CloseIntegrand& integrand) const override {
    if (target.on_curve) return sdk::CloseWeights{{target.end / 2}, {{0}, {0}, {0}, {0}}};
    std::optional<sdk::CloseWeights> rule = Dyadic::weights(target, integrand);
    if (!rule) return rule;
    const double error = when(target.radial ? "Green's identity" : "other kernels") + shared();
    for (Complex& weight : rule->layers.dipole) weight *= 1 + error;
    for (Complex& weight : rule->layers.adjoint) weight *= 1 + when("gradients");
    return rule;
  }
};

struct WrongCondition : sdk::Condition, sdk::Continuation, Fault {
  using Fault::Fault;
  [[nodiscard]] std::array<sdk::Traces, 2> equations(Complex k, std::string_view polarization) const override {
    if (is("its equations")) return {{{1, 0, -2, 0}, {0, 1, 0, -1}}};
    const double admittance = (is("it does not amplify") ? -0.5 : 0.5) + shared();
    return OneSided(admittance).equations(is("it is analytic") ? k.real() : k, polarization);
  }
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == Continuation::id ? static_cast<const Continuation*>(this) : nullptr;
  }
};

template <class T>
void add(std::vector<sdk::Entry>& entries, std::vector<std::string> faults) {
  if (!std::is_same_v<T, WrongPanels> && !std::is_same_v<T, WrongImage>)
    faults.insert(faults.end(), {"throws", "nan", "same results", "is made"});
  for (const std::string& fault : faults) {
    entries.push_back({T::kind, fault, "Wrong on purpose", {}, [fault](const sdk::Arguments& /*arguments*/) {
                         return fault == "is made" ? nullptr : std::make_unique<T>(fault);
                       }});
  }
}

std::vector<sdk::Entry> all_faults() {
  std::vector<sdk::Entry> entries;
  add<WrongGeometry>(entries, {"the curve closes", "first derivative", "second derivative", "the tangent jumps",
                               "the curve is simple"});
  add<WrongGrading>(entries, {"its halves", "steps", "derivatives", "flat"});
  add<WrongKernel>(entries, {"satisfies", "normal derivatives", "each term", "its logarithm", "its singular parts",
                             "its far field", "its plane wave", "fast sums"});
  add<WrongSmoother>(entries, {"its order", "satisfies", "normal derivatives", "meets", "second derivatives"});
  add<WrongQuadrature>(entries, {"its plain sum", "its interpolation", "order on the circle's Dirichlet",
                                 "order on the circle's Neumann"});
  add<WrongPanels>(entries, {"each panel's units", "a solve on uneven", "it has two", "it meshes", "it solves"});
  add<WrongImage>(entries, {"every term", "singular points", "an image's", "terms grow"});
  add<WrongEquation>(entries, {"a batch", "it keeps its digits", "it is reciprocal", "Green's identity",
                               "its singular integrals", "the second", "fast sums"});
  add<WrongCloseRule>(entries, {"Green's identity", "it holds on the curve", "gradients", "other kernels"});
  add<WrongCondition>(entries, {"its equations", "it does not amplify", "it is analytic"});
  return entries;
}

}  // namespace

LITTORAL_PLUGIN(all_faults())
