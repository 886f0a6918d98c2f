"""Figures 1 to 3: the smoothed densities and the four integrands on the unit circle, with k = eta = 2."""
from pathlib import Path

import numpy as np
from common import panels, save
from scipy.special import hankel1

K = ETA = 2
FIGURES = {
    "figure1-smoothed-densities": ("rho_D", "rho_S"),
    "figure2-dirichlet-integrands": ("L rho_D", "M rho_S"),
    "figure3-neumann-integrands": ("H rho_D", "W rho_S"),
}


def draw(folder: Path) -> None:
    steps = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    t, tau = np.meshgrid(steps, steps + steps[1] / 2)
    c, b = np.cos(tau - t), np.sin(tau - t)  # n(tau) in the frame of the normal and tangent at t
    a = c - 1
    q, twist = K / np.sqrt(2), 1j * ETA - 1
    across, slope = np.cos(q * a) + twist * np.sin(q * a) / q, twist * np.cos(q * a) - q * np.sin(q * a)
    p = (np.cos(K * a) + 1j * ETA / K * np.sin(K * a), across * np.sin(q * b) / q)
    dp = (
        (1j * ETA * np.cos(K * a) - K * np.sin(K * a)) * c,
        slope * np.sin(q * b) / q * c + across * np.cos(q * b) * b,
    )
    at_t, at_tau = (np.exp(1j * K * np.cos(s - np.pi / 8)) for s in (t, tau))
    rate = -1j * K * np.sin(t - np.pi / 8) * at_t
    rho_d, rho_s = at_tau - at_t * p[0] - rate * p[1], 1j * ETA * at_tau - at_t * dp[0] - rate * dp[1]
    r = np.hypot(a, b)
    g0, g1 = 0.25j * hankel1(0, K * r), 0.25j * K * hankel1(1, K * r) / r
    hypersingular = g1 * c - (K**2 * g0 - 2 * g1) * a**2 / r**2
    data = {
        "rho_D": rho_d,
        "rho_S": rho_s,
        "L rho_D": g1 * a * rho_d,
        "M rho_S": g0 * rho_s,
        "H rho_D": hypersingular * rho_d,
        "W rho_S": g1 * a * rho_s,
    }
    for name, labels in FIGURES.items():
        figure, axes = panels(1, 2)
        for plot, label in zip(axes, labels):
            limit = np.abs(data[label].real).max()
            figure.colorbar(plot.pcolormesh(t, tau, data[label].real, cmap="RdBu_r", vmin=-limit, vmax=limit))
            plot.set(title="Re $" + label.replace("rho", r"\rho") + "$", xlabel="$t$", ylabel=r"$\tau$", aspect=1)
        np.savez(folder / name, t=t, tau=tau, **{label.replace(" ", "_"): data[label] for label in labels})
        save(figure, folder, name)
