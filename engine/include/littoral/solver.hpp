#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "littoral/problem.hpp"
#include "littoral/registry.hpp"

namespace littoral {

class ExternalSolver;  // see littoral/system.hpp

namespace detail {
struct Setup;
struct Solved;
struct Access;
}  // namespace detail

struct Options {
  int threads = 0;         ///< 0 for all that the process may use
  double memory = 0;       ///< the limit in bytes; 0 for available_memory()
  std::stop_token stop{};  ///< a request makes the running call throw Cancelled
  /// Called now and then on the calling thread, with a fraction from 0 to 1. As solve() starts each wavenumber of a
  /// sweep, the stage is "sweeping".
  std::function<void(std::string_view stage, double fraction)> progress{};
  /// Takes the place of every built-in linear solver.
  std::shared_ptr<ExternalSolver> external_solver{};
};

/// Bytes that are free for this process, within the limits of its container.
LITTORAL_API double available_memory();

/// A value that does not exist, such as the field inside an impenetrable obstacle, is NaN.
struct Field {
  std::vector<Complex> scattered, total;
  std::vector<std::array<Complex, 2>> scattered_gradient, total_gradient;  ///< empty unless asked for
  /// Of the total field, the same, with H times the background's impedance.
  std::vector<std::array<Complex, 3>> electric{}, magnetic{};
};

/// The unknowns of the integral equation, curve by curve. Some curves have two components at each node.
struct Density {
  std::vector<Complex> values;
  std::vector<Point> nodes, normals;
  std::vector<double> weights;     ///< of arc length
  std::vector<std::size_t> curve;  ///< its place in MethodReport::curves
  std::vector<std::size_t> component;
};

/// The solved problem for one wavenumber and angle. Cheap to copy, and safe to share among threads.
class LITTORAL_API Solution {
 public:
  [[nodiscard]] std::vector<Complex> far_field(std::span<const double> angles, const Options& options = {}) const;
  /// With the gradient come E and H, if the problem has a polarization.
  [[nodiscard]] Field field(std::span<const Point> points, bool gradient = false, const Options& options = {}) const;
  [[nodiscard]] Density density() const;
  /// Bytes from which Solver::restore makes it again, with those of the other angles of its wavenumber.
  [[nodiscard]] std::string state() const;

 private:
  friend struct detail::Access;
  Solution(std::shared_ptr<const detail::Solved> solved, std::size_t column)
      : solved_(std::move(solved)), column_(column) {}

  std::shared_ptr<const detail::Solved> solved_;
  std::size_t column_;
};

/// What was chosen for one curve, or for a part of it between junctions. Choices are written as in a problem file.
struct CurveReport {
  std::size_t obstacle = 0;  ///< counted from 1
  std::size_t nodes = 0, corners = 0;
  double eta = 0;
  std::string quadrature, smoother, grading, potential;
};

struct MethodReport {
  std::string kernel, solver;
  std::vector<CurveReport> curves;
};

/// Lengths, for one plane wave at a real wavenumber, per unit of its intensity.
struct CrossSection {
  double scattering = 0, extinction = 0, absorption = 0;
  double monostatic = 0;          ///< the scattering width 2 pi |far field|^2 back towards the source
  std::optional<double> radar{};  ///< the monostatic radar cross section of Output::span, in dB over a square metre
};

struct BoundarySamples {
  std::vector<std::size_t> obstacle;  ///< counted from 1
  std::vector<Point> points, normals;
  std::vector<Complex> total, normal_derivative;  ///< of the total field, from outside
  std::vector<double> weights{};                  ///< of arc length
};

/// The waves that leave a grating on one side, for an incident amplitude of 1.
struct Orders {
  std::vector<int> order;
  std::vector<double> angle;       ///< in which each travels
  std::vector<Complex> amplitude;  ///< at the origin
  std::vector<double> efficiency;
  /// Of tilted light, row after row: what leaves in the polarizations E and H for a wave of each, scaled to power.
  std::vector<std::array<Complex, 4>> jones{};
};

struct Diffraction {
  Orders reflected, transmitted;
  double reflectance = 0, transmittance = 0, absorption = 0;
};

/// In the units of Run::absorbed. Those that do not exist are NaN.
struct Power {
  double supplied = 0;  ///< by the point sources and the driven walls
  double radiated = 0;  ///< into the far field
  double purcell = 0;   ///< what the point sources supply, over what they would in their own medium alone
};

/// The modes that propagate in the ducts beyond the ports. Amplitudes are scaled to power, with phases at the ports.
struct Ports {
  std::vector<std::size_t> port;  ///< of each mode, counted from 1
  std::vector<int> mode;
  /// Row after row: what leaves in the row's mode, for a unit wave that comes in the column's.
  std::vector<Complex> matrix;
  std::vector<Complex> outgoing;  ///< what leaves in each mode, in this run's own field
  double transmission_loss = 0;   ///< in dB, from the lowest mode of the first port to all the other ports
};

/// Where the power goes over a ground, in the units of Run::absorbed: that of the scattered field, of point sources and
/// of an incident mode.
struct Channels {
  double up = 0, down = 0;     ///< into the far field
  std::vector<Complex> index;  ///< the effective index of each guided mode, from the slowest
  /// What leaves in each, scaled to power, as if it were at x = 0.
  std::vector<Complex> left, right;
  std::vector<double> left_power, right_power;  ///< at the edges of the scene
};

struct Run {
  Complex wavenumber;
  std::optional<double> angle;
  std::size_t unknowns = 0;
  std::optional<std::size_t> iterations;
  /// The greatest error in any output, relative to its largest value, as judged from a second solve.
  std::optional<double> error_estimate;
  /// Why the tolerance was missed or GMRES did not converge; empty if all went well.
  std::string shortfall;
  std::vector<std::string> warnings;
  MethodReport method;
  std::map<std::string, double> seconds;  ///< by stage, shared by all angles of a wavenumber
  std::optional<CrossSection> cross_section;
  std::vector<double> angles;
  std::vector<Complex> far_field;
  std::vector<Point> points;
  Field field;
  BoundarySamples boundary;
  Field grid;  ///< by rows of equal y, from the lowest
  /// Absent in a run that was read from a file, or whose sources are in space.
  std::optional<Solution> solution;
  /// By their names in JSON, the outputs that are zero or lost in rounding, for which no relative error holds.
  std::map<std::string, double> absolute_errors{};
  /// Whichever of them is the problem's variable.
  std::optional<double> wavelength{}, frequency{};
  /// At the points, in dB: 20 log10 |total|, and how far that is below the level without obstacles.
  std::vector<double> level{}, insertion_loss{};
  /// For each obstacle, in units in which a plane wave of amplitude 1 carries 1 through each unit of length. For
  /// a grating it is a share of the incident power.
  std::vector<double> absorbed{};
  std::optional<Diffraction> diffraction{};
  std::optional<Ports> ports{};
  std::map<std::string, double> variables{};  ///< those of the problem that have values
  std::optional<double> wave_period{};        ///< in seconds, if it is the problem's variable
  std::optional<Power> power{};
  std::vector<std::array<Complex, 2>> forces{};  ///< on each obstacle
  /// If the sources add in power, its own: counted from 1 through the incident fields, and then the driven obstacles.
  std::optional<std::size_t> source{};
  std::vector<double> map_level{}, map_insertion_loss{};  ///< by rows of equal y, from the lowest
  std::vector<double> z{};                                ///< of the points, if they have one
  std::vector<Complex> cross_far_field{};                 ///< of tilted light: that of the axial field which is not u
  std::size_t solves = 0;  ///< in the plane, that the integral along z of sources in space took for this wavenumber
  std::optional<Channels> channels{};
};

/// A checked problem, with everything that its wavenumbers share. Const methods are thread safe.
class LITTORAL_API Solver {
 public:
  /// Throws InputError.
  explicit Solver(Problem problem, const Registry& registry = Registry(), Options options = {});

  [[nodiscard]] const Problem& problem() const;
  /// Choices that plugins made for the user, such as how points were joined.
  [[nodiscard]] const std::vector<std::string>& notes() const;
  /// Each curve as a polygon fine enough to draw. Curves are cut where they meet, and one that does not close runs
  /// to its end and back.
  [[nodiscard]] std::vector<std::vector<Point>> outlines() const;
  /// The number of solves: the wavenumbers, for each combination of the variables' values. The variable that is last in
  /// the alphabet changes the most often, and the wavenumber more often still.
  [[nodiscard]] std::size_t size() const;
  /// The runs of one of those, one for each angle. Unless a variable is swept, it is of problem().wavenumbers[index].
  [[nodiscard]] std::vector<Run> solve(std::size_t index) const;
  /// The solutions of that wavenumber, one for each angle. A state from another build is of no use, and the problem is
  /// then solved again. Throws InputError if the state is damaged, or a file that the problem reads has changed.
  [[nodiscard]] std::vector<Solution> restore(std::size_t index, std::string_view state) const;
  /// Changes with the problem, the files that it reads, its plugins and the engine.
  [[nodiscard]] std::string fingerprint() const;

 private:
  friend struct detail::Access;
  std::shared_ptr<const detail::Setup> setup_;
  Options options_;
};

/// Every run, ordered by its solve and then by angle.
LITTORAL_API std::vector<Run> solve(const Solver& solver);
LITTORAL_API std::vector<Run> solve(Problem problem, const Registry& registry = Registry(), Options options = {});
/// Hands over the runs of each of these solves as it is done: in any order and on any thread, but one at a time.
LITTORAL_API void solve(const Solver& solver, std::span<const std::size_t> indices,
                        const std::function<void(std::size_t index, std::vector<Run> runs)>& take);

}  // namespace littoral
