#include "curves/drawing/colours.hpp"

#include <fmt/format.h>

#include <map>

#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

/// Those of CSS.
constexpr std::string_view named_colours =
    " aliceblue=f0f8ff antiquewhite=faebd7 aqua=00ffff aquamarine=7fffd4 azure=f0ffff beige=f5f5dc bisque=ffe4c4 "
    "black=000000 blanchedalmond=ffebcd blue=0000ff blueviolet=8a2be2 brown=a52a2a burlywood=deb887 cadetblue=5f9ea0 "
    "chartreuse=7fff00 chocolate=d2691e coral=ff7f50 cornflowerblue=6495ed cornsilk=fff8dc crimson=dc143c cyan=00ffff "
    "darkblue=00008b darkcyan=008b8b darkgoldenrod=b8860b darkgray=a9a9a9 darkgreen=006400 darkgrey=a9a9a9 "
    "darkkhaki=bdb76b darkmagenta=8b008b darkolivegreen=556b2f darkorange=ff8c00 darkorchid=9932cc darkred=8b0000 "
    "darksalmon=e9967a darkseagreen=8fbc8f darkslateblue=483d8b darkslategray=2f4f4f darkslategrey=2f4f4f "
    "darkturquoise=00ced1 darkviolet=9400d3 deeppink=ff1493 deepskyblue=00bfff dimgray=696969 dimgrey=696969 "
    "dodgerblue=1e90ff firebrick=b22222 floralwhite=fffaf0 forestgreen=228b22 fuchsia=ff00ff gainsboro=dcdcdc "
    "ghostwhite=f8f8ff gold=ffd700 goldenrod=daa520 gray=808080 green=008000 greenyellow=adff2f grey=808080 "
    "honeydew=f0fff0 hotpink=ff69b4 indianred=cd5c5c indigo=4b0082 ivory=fffff0 khaki=f0e68c lavender=e6e6fa "
    "lavenderblush=fff0f5 lawngreen=7cfc00 lemonchiffon=fffacd lightblue=add8e6 lightcoral=f08080 lightcyan=e0ffff "
    "lightgoldenrodyellow=fafad2 lightgray=d3d3d3 lightgreen=90ee90 lightgrey=d3d3d3 lightpink=ffb6c1 "
    "lightsalmon=ffa07a lightseagreen=20b2aa lightskyblue=87cefa lightslategray=778899 lightslategrey=778899 "
    "lightsteelblue=b0c4de lightyellow=ffffe0 lime=00ff00 limegreen=32cd32 linen=faf0e6 magenta=ff00ff maroon=800000 "
    "mediumaquamarine=66cdaa mediumblue=0000cd mediumorchid=ba55d3 mediumpurple=9370db mediumseagreen=3cb371 "
    "mediumslateblue=7b68ee mediumspringgreen=00fa9a mediumturquoise=48d1cc mediumvioletred=c71585 "
    "midnightblue=191970 mintcream=f5fffa mistyrose=ffe4e1 moccasin=ffe4b5 navajowhite=ffdead navy=000080 "
    "oldlace=fdf5e6 olive=808000 olivedrab=6b8e23 orange=ffa500 orangered=ff4500 orchid=da70d6 palegoldenrod=eee8aa "
    "palegreen=98fb98 paleturquoise=afeeee palevioletred=db7093 papayawhip=ffefd5 peachpuff=ffdab9 peru=cd853f "
    "pink=ffc0cb plum=dda0dd powderblue=b0e0e6 purple=800080 rebeccapurple=663399 red=ff0000 rosybrown=bc8f8f "
    "royalblue=4169e1 saddlebrown=8b4513 salmon=fa8072 sandybrown=f4a460 seagreen=2e8b57 seashell=fff5ee "
    "sienna=a0522d silver=c0c0c0 skyblue=87ceeb slateblue=6a5acd slategray=708090 slategrey=708090 snow=fffafa "
    "springgreen=00ff7f steelblue=4682b4 tan=d2b48c teal=008080 thistle=d8bfd8 tomato=ff6347 turquoise=40e0d0 "
    "violet=ee82ee wheat=f5deb3 white=ffffff whitesmoke=f5f5f5 yellow=ffff00 yellowgreen=9acd32 ";

using Channels = std::array<double, 3>;  // from 0 to 1

Channels pure_hue(double degrees) {
  Channels channels{};
  for (std::size_t i = 0; i < 3; ++i) {
    const double away = std::abs(std::remainder(degrees - 120.0 * static_cast<double>(i), 360));
    channels[i] = std::clamp(2 - away / 60, 0.0, 1.0);
  }
  return channels;
}

std::optional<Colour> from_digits(std::string_view digits) {
  if (digits.find_first_not_of("0123456789abcdef") != std::string_view::npos) return std::nullopt;
  std::string full;
  for (const char digit : digits) full.append(digits.size() <= 4 ? 2 : 1, digit);
  if (full.size() != 6 && full.size() != 8) return std::nullopt;
  return Colour{"#" + full.substr(0, 6), full.size() == 8 ? std::stoi(full.substr(6), nullptr, 16) / 255.0 : 1};
}

std::optional<Colour> from_function(std::string_view text) {
  static const std::map<std::string, double> degrees{
      {"", 1}, {"deg", 1}, {"grad", 0.9}, {"rad", 1 / degree}, {"turn", 360}};
  Scanner in(text, " \t\n,/");
  const std::string model = in.letters().substr(0, 3);
  if ((model != "rgb" && model != "hsl" && model != "hwb") || !in.take("(")) return std::nullopt;
  std::array<double, 4> parts{0, 0, 0, 1};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (in.take("none")) continue;
    if (i == 3 && !in.at_number()) break;
    if (!in.at_number()) return std::nullopt;
    const double value = in.number();
    const std::string unit = in.letters();
    if (i == 0 && model != "rgb") {
      if (!degrees.contains(unit)) return std::nullopt;
      parts[0] = value * degrees.at(unit);
    } else {
      parts[i] = std::clamp(value / (unit == "%" ? 100 : i == 3 ? 1 : model == "rgb" ? 255 : 100), 0.0, 1.0);
    }
  }
  Colour colour{"#", parts[3]};
  for (std::size_t i = 0; i < 3; ++i) {
    const double hue = pure_hue(parts[0])[i];
    const double mixed = std::max(parts[1] + parts[2], 1.0);  // white and black
    const double value = model == "rgb"   ? parts[i]
                         : model == "hsl" ? parts[2] + (2 * hue - 1) * parts[1] * std::min(parts[2], 1 - parts[2])
                                          : std::lerp(parts[1] / mixed, 1 - parts[2] / mixed, hue);
    colour.hex += fmt::format("{:02x}", std::lround(255 * value));
  }
  return colour;
}

}  // namespace

std::optional<Colour> parse_colour(std::string_view text) {
  const std::string name = lowered(trimmed(text));
  if (name == "transparent") return Colour{"#000000", 0};
  if (name.starts_with('#')) return from_digits(std::string_view(name).substr(1));
  if (name.ends_with(')')) return from_function(name);
  const std::size_t at = named_colours.find(" " + name + "=");
  if (at == std::string_view::npos || name.find('=') != std::string::npos) return std::nullopt;
  return from_digits(named_colours.substr(at + name.size() + 2, 6));
}

}  // namespace littoral::curves
