#include "curves/formats/dxf_entities.hpp"

#include <algorithm>

#include "curves/drawing/chains.hpp"
#include "curves/formats/nurbs.hpp"
#include "curves/spline.hpp"

namespace littoral::curves {

namespace {

// In radians:
constexpr double empty_sweep = 1e-7;
constexpr double rounded_turn = 2e-4;  // 6.283 is a whole turn
constexpr double overrun_turn = 5e-3;  // and so is anything a little more, which would otherwise be a speck

/// Anticlockwise from the major axis, or clockwise if the ratio is negative.
Contour elliptical_arc(Complex center, Complex major, double ratio, double from, double to, Notes& notes) {
  const double written = std::abs(to - from);
  if (written < empty_sweep) notes.add("an arc whose angles are equal is left out");
  if (written < empty_sweep || major * ratio == 0.0) return {};
  const bool whole = written > sdk::two_pi - rounded_turn && written < sdk::two_pi + overrun_turn;
  const double sweep = whole ? sdk::two_pi : to - from - sdk::two_pi * (std::ceil((to - from) / sdk::two_pi) - 1);
  return {{{.cubic = {center},
            .cosine = major,
            .sine = major * Complex(0, ratio),
            .start = from,
            .sweep = sweep,
            .starts_at_corner = !whole}},
          whole ? Ends::closed : Ends::open};
}

Contour segment(Complex from, Complex to) { return from == to ? Contour() : Contour{{line(from, to)}, Ends::open}; }

/// The bulge is the tangent of a quarter of the arc's angle.
Piece bulged(Complex from, Complex to, double bulge) {
  if (std::abs(bulge) < 1e-7) return line(from, to);
  const Complex center = (from + to) / 2.0 + (to - from) * Complex(0, (1 / bulge - bulge) / 4);
  return {.cubic = {center},
          .cosine = from - center,
          .sine = (from - center) * Complex(0, 1),
          .sweep = 4 * std::atan(bulge),
          .end = to};
}

Contour through_vertices(std::vector<DxfRecord> vertices, bool closed) {
  constexpr int of_frame = 16;  // a control point of the spline that the other vertices follow
  std::erase_if(vertices, [](const DxfRecord& one) { return one.type == "VERTEX" && (one.whole(70) & of_frame) != 0; });
  Contour contour{{}, closed ? Ends::closed : Ends::open};
  for (std::size_t i = 0; i + (closed ? 0 : 1) < vertices.size(); ++i) {
    const Complex from = vertices[i].point(10);
    const Complex to = vertices[(i + 1) % vertices.size()].point(10);
    if (std::abs(to - from) > 1e-12 * std::abs(from))
      contour.pieces.push_back(bulged(from, to, vertices[i].number(42)));
  }
  if (contour.pieces.size() == 2 && closed && std::ranges::all_of(contour.pieces, &Piece::straight))
    return {{contour.pieces[0]}, Ends::open};
  return contour;
}

void note_heights(std::span<const DxfRecord> points, Notes& notes) {
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (std::abs(points[i].number(30) - points[0].number(30)) >
        1e-6 * std::abs(points[i].point(10) - points[0].point(10)))
      notes.add("it is not flat, and is seen from above");
  }
}

Contour polyline_of(std::span<const DxfRecord> records, Notes& notes) {
  enum Flag { closed = 1, splined = 4, spatial = 8, mesh = 16, faces = 64 };
  const DxfRecord& head = records[0];
  const int flags = head.whole(70);
  const bool light = head.type == "LWPOLYLINE";
  if (!light && (flags & (mesh | faces)) != 0)
    throw std::invalid_argument("it is a surface mesh; export a flat drawing or a section");
  if (!light && (flags & splined) != 0)
    notes.add("a polyline that is fitted by a spline is read as the vertices that it stores");
  const auto has_width = [](const DxfRecord& one) {
    return std::ranges::any_of(one.groups, [](const DxfGroup& group) {
      return (group.code == 40 || group.code == 41 || group.code == 43) && group.number() != 0;
    });
  };
  if (std::ranges::any_of(records, has_width)) notes.add("the width of polylines is ignored");
  Contour contour =
      through_vertices(light ? head.parts(10) : std::vector(records.begin() + 1, records.end()), (flags & closed) != 0);
  light || (flags & spatial) == 0 ? contour.transform(dxf_plane(head)) : note_heights(records.subspan(1), notes);
  return contour;
}

/// It is open, and is closed by chaining if its ends meet.
Contour nurbs_of(const DxfRecord& record, int degree_code, int weight_code, Notes& notes) {
  Nurbs spline{static_cast<std::size_t>(std::max(record.whole(degree_code, 3), 0)),
               record.numbers(40),
               {},
               record.numbers(weight_code)};
  const std::vector<DxfRecord> points = record.parts(10);
  note_heights(points, notes);
  for (const DxfRecord& point : points) spline.points.push_back(point.point(10));
  if (spline.weights.size() != points.size()) {  // those that are 1 may be left out
    spline.weights.clear();
    for (const DxfRecord& point : points) spline.weights.push_back(point.number(weight_code, 1));
  }
  return {pieces_of(spline, notes), Ends::open};
}

/// CAD programs pass a cubic spline in the chord length through fit points, with natural ends where it has no tangent.
Contour fitted_spline(const DxfRecord& record, Notes& notes) {
  std::vector<Complex> points;
  for (const DxfRecord& part : record.parts(11)) {
    if (points.empty() || points.back() != part.point(11)) points.push_back(part.point(11));
  }
  if (points.size() < 2) return {};
  notes.add("a spline that has only fit points is drawn through them afresh");
  const std::array tangents{record.point(12), record.point(13)};
  if ((record.whole(70) & 1) != 0 && points.front() != points.back()) points.push_back(points.front());
  if ((record.whole(70) & 1) == 0 || tangents != std::array<Complex, 2>{} || points.size() < 4)
    return {clamped_spline(points, tangents), Ends::open};
  points.pop_back();
  return {spline(points, Ends::closed, {})};
}

Contour ellipse_of(const DxfRecord& record, Notes& notes) {
  const double from = record.number(41);
  const double to = record.number(42);
  const bool whole = from == 0 && (to == 0 || to == 6.28);  // as writers with defaults, or two decimals, put it
  return elliptical_arc(record.point(10), record.point(11), record.number(40, 1) * dxf_plane(record).along_x.real(),
                        from, whole ? sdk::two_pi : to, notes);
}

/// A clockwise arc has its angles negated, and those of an ellipse are true angles, not parameters.
Contour hatch_edge(const DxfRecord& edge, Notes& notes) {
  enum Type { straight = 1, circular, elliptical };
  const int type = edge.whole(72);
  if (type == straight) return segment(edge.point(10), edge.point(11));
  if (type != circular && type != elliptical) return nurbs_of(edge, 94, 42, notes);
  const double ratio = type == circular ? 1 : edge.number(40);
  const auto parameter = [&](int code) {
    const double angle = edge.number(code) * degree;
    return angle + std::remainder(std::atan2(std::sin(angle), ratio * std::cos(angle)) - angle, sdk::two_pi);
  };
  return elliptical_arc(edge.point(10), type == circular ? edge.number(40) : edge.point(11),
                        edge.whole(73, 1) != 0 ? ratio : -ratio, parameter(50), parameter(51), notes);
}

Contours hatch_of(DxfRecord hatch, Notes& notes) {
  enum Flag { polyline = 2, text_box = 8 };
  hatch.groups.erase(std::ranges::find(hatch.groups, 75, &DxfGroup::code), hatch.groups.end());  // its pattern
  Contours contours;
  for (const DxfRecord& path : hatch.parts(92)) {
    if ((path.whole(92) & text_box) != 0) continue;
    if ((path.whole(92) & polyline) != 0) {
      contours.push_back(through_vertices(path.parts(10), true));
      continue;
    }
    Contours edges;
    for (const DxfRecord& edge : path.parts(72)) {
      Contour contour = hatch_edge(edge, notes);
      if (!contour.pieces.empty()) (contour.ends == Ends::closed ? contours : edges).push_back(std::move(contour));
    }
    std::ranges::move(chain(std::move(edges), notes), std::back_inserter(contours));
  }
  return contours;
}

/// Its last two corners are listed crosswise.
Contour solid_of(const DxfRecord& record) {
  std::vector<Complex> corners;
  for (const int code : {10, 11, 13, 12}) {
    if (!record.text(code).empty() && std::ranges::count(corners, record.point(code)) == 0)
      corners.push_back(record.point(code));
  }
  return corners.size() < 3 ? Contour() : Contour{polygon(corners)};
}

}  // namespace

Affine dxf_plane(const DxfRecord& entity) {
  const double up = entity.number(230, 1);
  if (std::abs(entity.point(210)) > 1e-6 * std::abs(up))
    throw std::invalid_argument("it is not flat in x and y; export a flat drawing or a section");
  return {up < 0 ? -1 : 1};
}

// The last 24 groups of code 40 are two matrices of three rows, the first of which leads into the block.
Contour dxf_clip_boundary(const DxfRecord& filter) {
  std::vector<Complex> points;
  for (const DxfRecord& part : filter.parts(10)) points.push_back(part.point(10));
  const std::vector<double> entries = filter.numbers(40);
  if (points.size() < 2 || entries.size() < 24) throw std::invalid_argument("its clipping boundary is incomplete");
  if (points.size() == 2)
    points = {points[0], {points[1].real(), points[0].imag()}, points[1], {points[0].real(), points[1].imag()}};
  const auto m = std::span(entries).last(24);
  Contour boundary{polygon(points)};
  boundary.transform({{m[0], m[4]}, {m[1], m[5]}, {m[3], m[7]}});
  return boundary;
}

std::optional<Mark> dxf_mark(std::span<const DxfRecord> records, Notes& notes) {
  const DxfRecord& record = records[0];
  const std::string_view type = record.type;
  const bool round = type == "ARC" || type == "CIRCLE";
  const bool filled = type == "HATCH" || type == "SOLID" || type == "TRACE";
  Contours contours;
  if (type == "LINE") {
    if (std::abs(record.number(31) - record.number(30)) > 1e-6 * std::abs(record.point(11) - record.point(10)))
      notes.add("it is not flat, and is seen from above");
    contours = {segment(record.point(10), record.point(11))};
  } else if (round) {
    const std::array angles =
        type == "ARC" ? std::array{record.number(50), record.number(51, 360)} : std::array{0.0, 360.0};
    contours = {elliptical_arc(record.point(10), std::abs(record.number(40)), 1, angles[0] * degree, angles[1] * degree,
                               notes)};
  } else if (type == "ELLIPSE") {
    contours = {ellipse_of(record, notes)};
  } else if (type == "LWPOLYLINE" || type == "POLYLINE") {
    contours = {polyline_of(records, notes)};
  } else if (type == "SPLINE") {
    contours = {record.text(10).empty() ? fitted_spline(record, notes) : nurbs_of(record, 71, 41, notes)};
  } else if (filled) {
    contours = type == "HATCH" ? hatch_of(record, notes) : Contours{solid_of(record)};
  } else {
    return std::nullopt;
  }
  std::erase_if(contours, [](const Contour& contour) { return contour.pieces.empty(); });
  for (Contour& contour : std::span(contours).first(round || filled ? contours.size() : 0))
    contour.transform(dxf_plane(record));
  return Mark{filled ? Mark::Kind::fill : Mark::Kind::lines, {std::move(contours), true}};
}

}  // namespace littoral::curves
