"""Converges the SCF of PySCF, and keeps it on one electronic state from one geometry to the next."""

import os

import numpy as np
from pyscf import lib, lo, scf

from pyscf_method import mean_field

ORBITALS_FILE = "orbitals.npz"
# A degenerate open shell is unstable by less than this on any grid, and following that gains nothing.
LOWER_STATE_HARTREE = 1e-5
MOST_DESCENTS = 5


class ScfError(Exception):
    pass


def is_unrestricted(field):
    return isinstance(field, scf.uhf.UHF)


def by_spin(field, values):
    """Gives a list with one entry for a restricted wavefunction, and two for an unrestricted one."""
    return list(values) if is_unrestricted(field) else [values]


def occupied_orbitals(field):
    return [c[:, n > 0] for c, n in zip(by_spin(field, field.mo_coeff), by_spin(field, field.mo_occ))]


class Solver:
    """Each SCF starts from the orbitals of the one before, and the first from those of the previous job."""

    def __init__(self, method, molecule, settings):
        self.method, self.molecule = method, molecule
        self.max_cycles = int(settings["max_scf"])
        self.tolerance_hartree = float(settings["scf_tolerance_hartree"])
        self.algorithm = settings.get("scf_algorithm", "diis")
        if self.algorithm not in ("diis", "level_shift", "second_order"):
            raise ValueError("scf_algorithm must be diis, level_shift or second_order")
        self.orbitals = self.stored_orbitals()

    def stored_orbitals(self):
        if not os.path.exists(ORBITALS_FILE):
            return None
        counts = self.molecule.nelec[: 1 + is_unrestricted(mean_field(self.method, self.molecule))]
        with np.load(ORBITALS_FILE) as stored:
            orbitals = list(stored.values())
        return orbitals if [c.shape for c in orbitals] == [(self.molecule.nao, n) for n in counts] else None

    def keep(self, field):
        self.orbitals = occupied_orbitals(field)
        np.savez("unfinished.npz", *self.orbitals)
        os.replace("unfinished.npz", ORBITALS_FILE)
        return field

    def start(self):
        """Gives the SCF at the input's geometry. Orbitals that a previous job left are on their state already."""
        is_fresh = self.orbitals is None
        field = self.solve(self.molecule.atom_coords())
        return self.stabilised(field) if is_fresh else field

    def solve(self, positions_bohr):
        molecule = self.molecule.set_geom_(positions_bohr, unit="Bohr", inplace=False)
        if self.orbitals is None:
            return self.keep(self.converge(molecule, None))
        overlap = molecule.intor_symmetric("int1e_ovlp")
        moved = [lo.orth.vec_lowdin(c, overlap) if c.size else c for c in self.orbitals]
        densities = np.array([c @ c.T for c in moved])
        return self.keep(self.converge(molecule, densities if len(moved) == 2 else 2 * densities[0]))

    def converge(self, molecule, density):
        field = mean_field(self.method, molecule)
        field.max_cycle, field.conv_tol, field.verbose = self.max_cycles, self.tolerance_hartree, lib.logger.NOTE
        if self.algorithm == "level_shift":
            field.level_shift, field.damp, field.diis_start_cycle = 0.3, 0.6, 8
        # The closing cycle drops the level shift, and where the gap is small it undoes a converged SCF.
        field.conv_check = self.algorithm == "level_shift"
        if self.algorithm == "second_order":
            field = field.newton()
        field.kernel(dm0=density)
        if not field.converged:
            raise ScfError(f"the SCF did not converge in {self.max_cycles} cycles")
        return field.undo_soscf() if self.algorithm == "second_order" else field

    def stabilised(self, field):
        """An unrestricted SCF often converges on a saddle point, from which this follows the way down."""
        can_rotate = any(0 < count < field.mol.nao for count in field.mol.nelec)
        if not is_unrestricted(field) or not can_rotate:
            return field
        for _ in range(MOST_DESCENTS):
            orbitals, is_stable = scf.stability.uhf_internal(field, with_symmetry=False, return_status=True, nroots=1)
            if is_stable:
                return field
            try:
                lower = self.converge(field.mol, field.make_rdm1(orbitals, field.mo_occ))
            except ScfError:
                break
            if lower.e_tot > field.e_tot - LOWER_STATE_HARTREE:
                return field
            print(f"The SCF was unstable, and fell by {field.e_tot - lower.e_tot:.6f} Eh.")
            field = self.keep(lower)
        print("@ Remark the SCF is unstable, so a lower state may exist")
        return field
