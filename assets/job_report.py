"""What the scripts for ASE and PySCF share: the form of their input, and the lines that cluster-search reads.

Those lines start with `@`, which sets them apart from whatever the libraries print.
"""

from typing import NamedTuple

import numpy as np

# This factor is sqrt(Eh / (bohr^2 u)) / (2 pi c).
PER_CM_PER_ROOT_EIGENVALUE = 5140.4871
# This factor is N_A e^2 / (12 epsilon_0 c^2 u).
KM_PER_MOL_PER_SQUARED_CHARGE = 974.8801
# A turn about the axis of a linear molecule moves its atoms this much less than the other rigid motions do.
LINEAR_SHARE = 5e-3
TASKS = ("energy", "optimise", "frequencies")


class JobInput(NamedTuple):
    settings: dict
    symbols: list
    positions_angstrom: np.ndarray
    # An atom that is no named isotope has None here.
    isotope_masses_amu: list


class Settings(dict):
    def __missing__(self, name):
        raise ValueError(f"the input has no line that starts with {name}")


def parse_input(text):
    """Reads a name and a value from each line, and after the line `atoms` a symbol, a position and perhaps a mass."""
    lines = [line.strip() for line in text.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    if "atoms" not in lines:
        raise ValueError("the input has no line `atoms` above its coordinates")
    split = lines.index("atoms")
    settings = Settings((line.split(None, 1) + [""])[:2] for line in lines[:split])
    if settings["task"] not in TASKS:
        raise ValueError("task must be energy, optimise or frequencies")
    rows = [line.split() for line in lines[split + 1 :]]
    positions = np.array([[float(word) for word in row[1:4]] for row in rows])
    return JobInput(settings, [row[0] for row in rows], positions, [float(row[4]) if row[4:] else None for row in rows])


def read_input(path):
    with open(path, encoding="utf-8") as file:
        return parse_input(file.read())


def format_vector(vector):
    return " ".join(f"{component:16.10f}" for component in vector)


def print_table(heading, rows):
    print("\n".join([f"@ {heading}", *rows, ""]))


def print_energy(energy_hartree):
    print(f"@ Energy (Eh) {energy_hartree:.12f}")


def print_geometry(symbols, positions_angstrom):
    print_table("Geometry (Angstrom)", [f"{s:2} {format_vector(p)}" for s, p in zip(symbols, positions_angstrom)])


def print_gradient(gradient_hartree_per_bohr):
    print(f"@ RMS gradient (Eh/bohr) {np.sqrt(np.mean(gradient_hartree_per_bohr**2)):.10f}")


def print_vibrations(positions, masses_amu, hessian_hartree_per_bohr2, dipole_derivatives_e=None):
    """The Hessian has 3N rows and columns, and the derivatives of the dipole have 3N rows of three."""
    roots = np.sqrt(masses_amu).repeat(3)
    centred = positions - np.average(positions, axis=0, weights=masses_amu)
    shifts = [np.tile(axis, len(positions)) for axis in np.eye(3)]
    turns = [np.cross(axis, centred).flatten() / np.abs(centred).max() for axis in np.eye(3)]
    basis, sizes, _ = np.linalg.svd((np.array(shifts + turns) * roots).T)
    internal = basis[:, 6 if sizes[5] > LINEAR_SHARE * sizes[3] else 5 :]
    weighted = (hessian_hartree_per_bohr2 + hessian_hartree_per_bohr2.T) / 2 / np.outer(roots, roots)
    values, vectors = np.linalg.eigh(internal.T @ weighted @ internal)
    frequencies = np.sign(values) * np.sqrt(np.abs(values)) * PER_CM_PER_ROOT_EIGENVALUE
    print_table("Frequencies (cm-1)", [f"{frequency:12.4f}" for frequency in frequencies])
    modes = (internal @ vectors).T / roots
    if dipole_derivatives_e is not None:
        intensities = ((modes @ dipole_derivatives_e) ** 2).sum(axis=1) * KM_PER_MOL_PER_SQUARED_CHARGE
        print_table("IR intensities (km/mol)", [f"{intensity:12.4f}" for intensity in intensities])
    print_table("Lowest mode", map(format_vector, (modes[0] / np.linalg.norm(modes[0])).reshape(-1, 3)))


def central_differences(values_at, positions, step):
    """Gives a row for each coordinate, with the derivatives of all that `values_at` returns in one flat array."""
    shifts = (step * np.eye(positions.size)).reshape(-1, *positions.shape)
    return np.array([values_at(positions + shift) - values_at(positions - shift) for shift in shifts]) / (2 * step)


def one_line(error):
    return " ".join(str(error).split())
