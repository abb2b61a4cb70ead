"""Runs jobs of cluster-search with any ASE calculator."""

import argparse
import importlib
import os
import re
import sys
import traceback

import ase
import numpy as np
from ase import units
from ase.calculators.calculator import SCFError
from ase.data import atomic_masses_common

import job_report as report
import resident
from ase_calculators import calculator_for

# Few calculators raise ASE's SCFError. The others say it in words, as tblite does with "SCF not converged".
SCF_FAILURE = re.compile(r"(\bSC[FC]\b|self.consisten|Kohn.?Sham).*(not|n't|fail).*converge|not converge.*\bSC[FC]\b", re.I)


def atoms_of(job):
    atoms = ase.Atoms(job.symbols, job.positions_angstrom)
    atoms.set_masses([named or atomic_masses_common[z] for named, z in zip(job.isotope_masses_amu, atoms.numbers)])
    charge, multiplicity = int(job.settings["charge"]), int(job.settings["multiplicity"])
    # Some calculators sum these arrays, and others look in `info`.
    atoms.set_initial_charges([charge] + [0] * (len(atoms) - 1))
    atoms.set_initial_magnetic_moments([multiplicity - 1] + [0] * (len(atoms) - 1))
    atoms.info.update(charge=charge, spin=multiplicity)
    atoms.calc = calculator_for(job.settings["calculator"], charge, multiplicity)
    return atoms


def optimise(settings, atoms):
    print("@ Optimisation")
    optimiser = getattr(importlib.import_module("ase.optimize"), settings["optimiser"])(atoms)
    steps = int(settings["max_steps"])
    try:
        converged = optimiser.run(fmax=float(settings["max_force_ev_per_angstrom"]), steps=steps)
    finally:
        print(f"@ Gradients {optimiser.nsteps + 1}")
    print("@ Converged" if converged else f"@ Not converged in {steps} steps")


def gives_dipoles(atoms):
    try:
        return np.shape(atoms.get_dipole_moment()) == (3,)
    # Calculators refuse in many ways, and none of them is a reason to go without the frequencies.
    except Exception:
        return False


def vibrate(settings, atoms):
    report.print_gradient(atoms.get_forces() * units.Bohr / units.Hartree)
    start, has_dipoles = atoms.get_positions(), gives_dipoles(atoms)

    def gradient_and_dipole(positions):
        atoms.set_positions(positions)
        return np.append(-atoms.get_forces(), atoms.get_dipole_moment() if has_dipoles else np.zeros(3))

    rows = report.central_differences(gradient_and_dipole, start, float(settings["step_angstrom"]))
    hessian = rows[:, :-3] * units.Bohr**2 / units.Hartree
    report.print_vibrations(start, atoms.get_masses(), hessian, rows[:, -3:] if has_dipoles else None)


def run_job(path):
    """Gives the exit code, and whether the calculator can serve another job."""
    print(f"@ ASE {ase.__version__}")
    files_before = set(os.listdir())
    cause = "input"
    try:
        job = report.read_input(path)
        settings, atoms = job.settings, atoms_of(job)
        cause = "abort"
        if settings["task"] == "optimise" and len(atoms) > 1:
            optimise(settings, atoms)
        report.print_energy(atoms.get_potential_energy() / units.Hartree)
        report.print_geometry(atoms.get_chemical_symbols(), atoms.positions)
        if settings["task"] == "frequencies":
            vibrate(settings, atoms)
    except Exception as error:
        traceback.print_exc()
        words = report.one_line(error)
        if isinstance(error, SCFError) or SCF_FAILURE.search(words):
            cause = "scf"
        print(f"@ Error ({cause}) {type(error).__name__}: {words}")
        return 1, False
    print("@ Done")
    # A calculator that has written files may still hold them, or the path of a folder that is about to be removed.
    wrote_files = any(not name.startswith("job.") for name in set(os.listdir()) - files_before)
    return 0, not wrote_files and settings.get("keep_calculator") != "no"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input")
    parser.add_argument("folder", nargs="*", help="is searched for the calculator's module after Python's own path")
    parser.add_argument("--stay", nargs=2, metavar=("TOKEN", "OUTPUT"), help="takes further jobs from a worker")
    arguments = parser.parse_args()
    sys.path.extend(arguments.folder)
    if arguments.stay is None:
        return run_job(arguments.input)[0]
    token, output = arguments.stay
    return resident.serve(run_job, token, arguments.input, output)


if __name__ == "__main__":
    sys.exit(main())
