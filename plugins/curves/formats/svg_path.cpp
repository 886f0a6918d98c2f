#include "curves/formats/svg_path.hpp"

#include <charconv>
#include <map>
#include <stdexcept>

#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

// A path that ends this close to its start, relative to its size, is closed; or this close, if it has passed it.
constexpr double rounding_gap = 1e-4;
constexpr double overshoot_gap = 3e-3;

bool read_flag(Scanner& in) {
  if (in.take("1")) return true;
  if (!in.take("0")) in.fail("an arc flag, 0 or 1");
  return false;
}

class PathReader {
 public:
  PathReader(std::string_view data, Notes& notes) : in_(data), notes_(notes) {}

  Contours read() {
    char command = 0;
    while (!in_.done()) {
      if (!in_.at_number()) {
        const bool first = command == 0;
        command = in_.letter();
        if (first && command != 'M' && command != 'm') in_.fail("a path that starts with M");
      } else if (command == 0 || command == 'Z' || command == 'z') {
        in_.fail("a path command");
      } else if (command == 'M' || command == 'm') {
        command = command == 'M' ? 'L' : 'l';
      }
      run(command);
      if (++count_ > most_pieces)
        throw std::invalid_argument("the path has more than the limit of " + std::to_string(most_pieces) + " pieces");
    }
    finish(false);
    return std::move(loops_);
  }

 private:
  void run(char command) {
    const bool relative = command >= 'a';
    const Complex origin = relative ? here_ : Complex();
    const auto point = [&] { return origin + in_.pair(); };
    const char kind = relative ? static_cast<char>(command - 'a' + 'A') : command;
    const bool follows_like = kind == 'S' ? last_ == 'C' || last_ == 'S' : last_ == 'Q' || last_ == 'T';
    const Complex reflected = follows_like ? 2.0 * here_ - control_ : here_;
    last_ = kind;
    if (kind == 'M') {
      finish(false);
      start_ = here_ = origin + in_.pair();
    } else if (kind == 'Z') {
      finish(true);
    } else if (kind == 'L') {
      line_to(point());
    } else if (kind == 'H') {
      line_to({origin.real() + in_.number(), here_.imag()});
    } else if (kind == 'V') {
      line_to({here_.real(), origin.imag() + in_.number()});
    } else if (kind == 'C' || kind == 'S') {
      const Complex first = kind == 'C' ? point() : reflected;
      control_ = point();
      bezier_to(first, control_, point());
    } else if (kind == 'Q' || kind == 'T') {
      control_ = kind == 'Q' ? point() : reflected;
      const Complex end = point();
      bezier_to(here_ + (control_ - here_) * (2.0 / 3), end + (control_ - end) * (2.0 / 3), end);
    } else if (kind == 'A') {
      const Complex radii = in_.pair();
      const double tilt = in_.number() * degree;
      const bool large = read_flag(in_);
      const bool positive = read_flag(in_);
      arc_to({std::abs(radii.real()), std::abs(radii.imag())}, tilt, large, positive, point());
    } else {
      throw std::invalid_argument(std::string("unknown path command '") + command + "'");
    }
  }

  /// Whether a step is only the rounding of relative coordinates.
  [[nodiscard]] bool is_nothing(Complex end) const { return std::abs(end - here_) <= 1e-13 * std::abs(end); }

  void line_to(Complex end) {
    if (is_nothing(end)) return;
    pieces_.push_back(line(here_, end));
    here_ = end;
  }

  void bezier_to(Complex first, Complex second, Complex end) {
    const Complex chord = end - here_;
    const auto on_chord = [&](Complex p) {
      const Complex u = (p - here_) / chord;
      return std::abs(u.imag()) < 1e-13 && u.real() >= 0 && u.real() <= 1;
    };
    if (chord == Complex() ? first == here_ && second == here_ : on_chord(first) && on_chord(second))
      return line_to(end);
    const Complex a = first - here_;
    const Complex b = second - here_;
    pieces_.push_back({.cubic = {here_, 3.0 * a, 3.0 * b - 6.0 * a, chord + 3.0 * (a - b)}});
    keep_moving(pieces_.back(), notes_);
    here_ = end;
  }

  // Worked in coordinates in which the ellipse is the unit circle.
  void arc_to(Complex radii, double tilt, bool large, bool positive, Complex end) {
    if (is_nothing(end) || radii.real() == 0 || radii.imag() == 0) return line_to(end);
    const Complex axis = std::polar(1.0, tilt);
    const Complex tilted = (here_ - end) / (2.0 * axis);
    Complex half(tilted.real() / radii.real(), tilted.imag() / radii.imag());
    double depth = 0;
    if (const double size = std::abs(half); size > 1 - 1e-15) {
      radii *= size;
      half /= size;
    } else {
      depth = std::sqrt(1 - size * size) / size;
    }
    const Complex center = half * Complex(0, large == positive ? depth : -depth);
    double sweep = std::arg((-half - center) / (half - center));
    if (positive != (sweep > 0)) sweep += positive ? sdk::two_pi : -sdk::two_pi;
    const Affine back{axis * radii.real(), axis * Complex(0, radii.imag())};
    pieces_.push_back({.cubic = {(here_ + end) / 2.0 + back.vector(center)},
                       .cosine = back.along_x,
                       .sine = back.along_y,
                       .start = std::arg(half - center),
                       .sweep = sweep});
    here_ = end;
  }

  // Rounded relative coordinates leave a path a little short of its start. An edge that small would be a
  // spurious feature, so the last piece is stretched instead.
  void finish(bool closed) {
    if (pieces_.empty()) return;
    double extent = 0;
    for (const Piece& piece : pieces_) extent = std::max(extent, std::abs(piece.at(0.5)[0] - start_));
    const double gap = std::abs(start_ - here_);
    const bool passed =
        dot(start_ - here_, pieces_.back().at(1)[1]) < 0 && dot(start_ - here_, pieces_[0].at(0)[1]) < 0;
    const bool meets = gap <= (passed && closed ? overshoot_gap : rounding_gap) * extent;
    if (meets) {
      while (pieces_.size() > 1 && std::abs(pieces_.back().at(0.5)[1]) < 2 * gap) pieces_.pop_back();
      pieces_.back() = pieces_.back().between(pieces_.back().at(0)[0], start_);
      if (gap > 1e-12 * extent) notes_.add("a subpath that misses its start by rounding was closed by moving its end");
    } else if (closed) {
      line_to(start_);
    }
    loops_.push_back({std::exchange(pieces_, {}), meets || closed ? Ends::closed : Ends::open});
    here_ = start_;
  }

  Scanner in_;
  Notes& notes_;
  Contours loops_;
  std::vector<Piece> pieces_;
  Complex start_, here_, control_;
  char last_ = 0;
  std::size_t count_ = 0;
};

/// A length in user units, or an angle in degrees.
double read_quantity(Scanner& in, double whole) {
  static const std::map<std::string, double> units{
      {"", 1},           {"px", 1},  {"in", 96}, {"cm", 96 / 2.54},   {"mm", 96 / 25.4}, {"q", 96 / 101.6},
      {"pt", 96 / 72.0}, {"pc", 16}, {"deg", 1}, {"rad", 1 / degree}, {"grad", 0.9},     {"turn", 360}};
  const double value = in.number();
  const std::string unit = in.letters();
  const auto found = units.find(unit);
  if (found == units.end() && unit != "%")
    throw std::invalid_argument("the unit " + unit.substr(0, 20) + " is not supported");
  return unit == "%" ? value / 100 * whole : value * found->second;
}

Affine parse_operation(Scanner& in, Complex size) {
  const std::string name = in.letters();
  if (name == "none") return {};
  if (name.empty() || !in.take("(")) in.fail("a transform");
  std::vector<double> v;
  while (!in.take(")"))
    v.push_back(read_quantity(in, name.starts_with("scale")           ? 1
                                  : v.empty() && name != "translatey" ? size.real()
                                                                      : size.imag()));
  const std::size_t n = v.size();
  v.resize(6);
  if (name == "matrix" && n == 6) return {{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}};
  if ((name == "translate" && n == 2) || ((name == "translate" || name == "translatex") && n == 1))
    return {.shift = {v[0], v[1]}};
  if (name == "translatey" && n == 1) return {.shift = {0, v[0]}};
  if (name == "scale" && (n == 1 || n == 2)) return {v[0], {0, v[n - 1]}};
  if (name == "scalex" && n == 1) return {v[0]};
  if (name == "scaley" && n == 1) return {1, {0, v[0]}};
  if ((name == "skew" && n == 2) || ((name == "skew" || name == "skewx") && n == 1))
    return {{1, std::tan(v[1] * degree)}, {std::tan(v[0] * degree), 1}};
  if (name == "skewy" && n == 1) return {{1, std::tan(v[0] * degree)}};
  if (name != "rotate" || (n != 1 && n != 3))
    throw std::invalid_argument("the transform " + name.substr(0, 20) + " is not known with that many values");
  const Complex turn = turned_by(v[0]);
  return {turn, turn * Complex(0, 1), Complex(v[1], v[2]) * (1.0 - turn)};
}

}  // namespace

Contours parse_path(std::string_view data, Notes& notes) { return PathReader(data, notes).read(); }

Affine parse_transform(std::string_view list, Complex size) {
  Affine total;
  for (Scanner in(list); !in.done();) total = total.after(parse_operation(in, size));
  return total;
}

double parse_length(std::string_view text, double whole) {
  Scanner in(text, " \t\n");
  const double value = read_quantity(in, whole);
  if (!in.done()) in.fail("the end of a length");
  return value;
}

}  // namespace littoral::curves
