"""Fourteen jobs such as users run, as problem files."""
import numpy as np

KITE = "{shape='kite',boundary='%s'}"
GLASS = "{name='penetrable',index=%s}"
SILVER = "{shape='circle',scale=25,center=%s,boundary={name='penetrable',permittivity='drude(5, 9.0, 0.07)'}}"
ON_GLASS = """
length_unit='nm'
polarization='H'
incident={type='plane',angle='-90 deg'}
method.kernel={name='substrate',index=1.5}
output.far_field=16
"""
WIRE = f"""
wavelength={{from=300,to=700,count=101}}
tolerance=1e-5
obstacle=[{SILVER % [0, 26]}]
output.grid={{x=[-60,60],y=[-30,80],size=[480,440],at=344}}
"""
RESTING = f"""
wavelength=380
tolerance=1e-3
obstacle=[{SILVER % [-27.5, 25]},{SILVER % [27.5, 25]}]
"""
BARS = f"""
wavelength={{from=0.5,to=0.8,count=40}}
period=0.9
polarization='H'
tolerance=1e-4
incident={{type='plane',angle=-1.3}}
obstacle=[{{shape={{name='polygon',vertices=[[0,0],[0.4,0],[0.4,0.5],[0,0.5]]}},boundary={GLASS % 2}}},
  {{shape={{name='polyline',vertices=[[0,0],[0.9,0]]}},boundary={GLASS % 1.5}}}]
"""
BARRIER = """
frequency={from=100,to=2000}
bands='third-octave'
speed=343
tolerance=1e-3
incident={type='point',position=[-5,0.5]}
method.kernel={name='half-plane',ground='impedance',admittance='miki(200000)'}
output={points=[[10,1.5],[20,1.5],[50,4]],levels=true}
obstacle.shape={name='polygon',vertices=[[-0.1,0],[0.1,0],[0.1,3],[-0.1,3]]}
obstacle.boundary=['neumann','neumann','neumann',{name='impedance',admittance='miki(10000)'}]
"""
ROW = f"""
wavenumber=64
period=3.5
tolerance=1e-8
incident={{type='plane',angle=-1}}
obstacle=[{KITE % 'dirichlet'}]
"""


def polygon(vertices: list[list[float]], boundary: str) -> str:
    return f"{{shape={{name='polygon',vertices={vertices}}},boundary='{boundary}'}}"


def problem(wavenumber: object, tolerance: float, obstacles: list[str], angle: str = "0.4") -> str:
    return (
        f"wavenumber={wavenumber}\ntolerance={tolerance}\nincident=[{{type='plane',angle={angle}}}]\n"
        f"obstacle=[{','.join(obstacles)}]\noutput.far_field=16\n"
    )


def coast(random: np.random.Generator) -> str:
    """400 corners, with a spectrum that falls as a coastline's does."""
    angles, orders = np.linspace(0, 2 * np.pi, 400, endpoint=False), np.arange(2, 200)
    waves = np.cos(np.outer(angles, orders) + random.uniform(0, 7, len(orders)))
    points = (1 + 0.2 * waves @ orders**-1.2) * np.exp(1j * angles)
    return polygon(np.round(np.c_[points.real, points.imag], 5).tolist(), "neumann")


def jobs() -> dict[str, str]:
    random = np.random.default_rng(1)
    rod = "shape={name='circle',radius=0.2},boundary=" + GLASS % 3
    rods = [f"{{{rod},center=[{x},{y}]}}" for x in range(8) for y in range(8)]
    kites = [
        f"{{shape='kite',scale=0.2,rotate={random.uniform(0, 6.28):.3f},center=[{x},{y}]}}"
        for x in range(30)
        for y in range(30)
    ]
    duct: list[list[float]] = [[0, 0], [4, 0], [4, 1.2], [0, 1.2], [0, 1.1], [3.9, 1.1], [3.9, 0.1], [0, 0.1]]
    return {
        "crystal": problem("{from=1,to=3,count=20}", 1e-6, rods),
        "array": problem(4, 1e-6, kites),
        "coast": problem(30, 1e-6, [coast(random)]),
        "spectrum": problem("{from=1,to=40,count=400}", 1e-8, [KITE % "neumann"]),
        "lens": problem(200, 1e-6, [f"{{shape='kite',boundary={GLASS % 1.5}}}"]),
        "cavity": problem(200, 1e-6, [polygon(duct, "neumann")]),
        "angles": problem(256, 1e-10, [KITE % "dirichlet"], "{from=0,to='359 deg',count=360}"),
        "large": problem(8000, 1e-6, [KITE % "neumann"]),
        "small": problem(random.uniform(1, 5, 1000).round(3).tolist(), 1e-10, [KITE % "dirichlet"], "'-90 deg'"),
        "wire": ON_GLASS + WIRE,
        "resting": ON_GLASS + RESTING,
        "bars": BARS,
        "barrier": BARRIER,
        "row": ROW,
    }
