"""Shapes and materials written as the files that users bring."""
import struct
from typing import Any, Callable

import numpy as np
from scenes import Dice, Table

GRID = 1e-7  # of a layout
Files = dict[str, bytes]


def edges_of(z: list[complex], closed: bool) -> list[tuple[complex, complex]]:
    return list(zip(z, z[1:] + z[:1] if closed else z[1:]))


def as_svg(z: list[complex], closed: bool) -> bytes:
    points = " ".join(f"{one.real!r},{-one.imag!r}" for one in z)
    element = 'polygon fill="hsl(200 50% 50%)"' if closed else 'polyline fill="none" stroke="teal"'
    return f'<svg><{element} points="{points}"/></svg>'.encode()


def as_dxf(z: list[complex], closed: bool) -> bytes:
    lines = [f"0 LINE 10 {a.real!r} 20 {a.imag!r} 11 {b.real!r} 21 {b.imag!r}" for a, b in edges_of(z, closed)]
    hidden = "0 SECTION 2 TABLES 0 LAYER 2 old 62 -1 0 ENDSEC 0 SECTION 2 ENTITIES 0 CIRCLE 8 old 40 9"
    return " ".join([hidden, *lines, "0 ENDSEC 0 EOF"]).replace(" ", "\n").encode()


def as_mesh(z: list[complex], closed: bool) -> bytes:
    """Each side is three elements."""
    z = [a + (b - a) * i / 3 for a, b in edges_of(z, closed) for i in range(3)] + ([] if closed else z[-1:])
    nodes = [f"{i + 1} {one.real!r} {one.imag!r} 0" for i, one in enumerate(z)]
    lines = [f"{i + 1} 1 0 {i + 1} {(i + 1) % len(z) + 1}" for i in range(len(z) - (not closed))]
    sections = {"MeshFormat": ["2.2 0 8"], "Nodes": [str(len(nodes)), *nodes], "Elements": [str(len(lines)), *lines]}
    return "".join(f"${name}\n" + "\n".join(rows) + f"\n$End{name}\n" for name, rows in sections.items()).encode()


def as_layout(z: list[complex], closed: bool) -> bytes:
    """GDSII, with a path of no width for a screen."""

    def record(kind: int, data: bytes = b"") -> bytes:
        return struct.pack(">HH", 4 + len(data), kind) + data

    def real(value: float) -> bytes:
        power = int(np.floor(np.log2(value) / 4)) + 1
        return bytes([64 + power]) + int(value / 16.0**power * 2**56).to_bytes(7, "big")

    points = b"".join(struct.pack(">ii", round(one.real / GRID), round(one.imag / GRID)) for one in z + z[:closed])
    library = record(0x0002, b"\2\x58") + record(0x0305, real(GRID) + real(GRID * 1e-6)) + record(0x0606, b"TOP\0")
    element = record(0x0800 if closed else 0x0900) + record(0x1003, points) + record(0x1100)
    return library + element + record(0x0700) + record(0x0400)


def drawn(dice: Dice, obstacle: Table, files: Files, on_grid: bool) -> Table:
    """The same obstacle from a file, if it has vertices."""
    shape = obstacle["shape"]
    if "vertices" not in shape:
        return obstacle
    writers: list[Callable[[list[complex], bool], bytes]] = [as_svg, as_dxf]
    if not isinstance(obstacle["boundary"], list):  # which would count the elements
        writers += [as_mesh] + [as_layout] * (3 * on_grid)
    name = f"shape{len(files)}"
    files[name] = dice.one_of(writers)([complex(one) for one in shape["vertices"]], shape["name"] == "polygon")
    return obstacle | {"shape": {"name": "file", "path": name}}


def tabulated(dice: Dice, material: Any, files: Files) -> Any:
    """The same material from a table that is constant at every wavelength."""
    key = next((key for key in ("index", "permittivity") if isinstance(material, dict) and key in material), None)
    if key is None:
        return material
    value = complex(material[key])
    rows = [f"{place} {value.real!r} {value.imag!r}" for place in (1e-15, 1e15)]
    layouts = [["A film", "eV", "e1e2"], ["# Lambda (A)  Re(eps)  Im(eps)"]]
    if key == "index":
        layouts = [["; Lambda (A) n k"], ["DATA:", " - type: tabulated nk", "   data: |"]]
    name = f"table{len(files)}"
    files[name] = "\n".join(dice.one_of(layouts) + [f"    {row}" for row in rows]).encode()
    return material | {key: f"table('{name}')"}
